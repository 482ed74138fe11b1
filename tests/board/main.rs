//! `hornlift board` and the C library from outside. The protocol and the clients are tested in `rt/board`.

mod c_library;
mod commands;
mod crashes;
mod rose;
mod site;
mod watch;
