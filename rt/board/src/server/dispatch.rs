//! The table of commands, and those that concern the connection rather than a board.

use std::fmt::Write;

use super::commands::Arguments;
use super::request::Words;
use super::service::Service;
use super::session::Peer;
use crate::client::abbreviate;
use crate::resp::PROTOCOL_VERSION;
use crate::{Action, Error, ErrorKind, Result};

type Handler = fn(&mut Service, &mut Peer, &mut Arguments) -> Result<()>;

/// Each usage starts with the command's name. The most frequent come first.
const COMMANDS: &[(&str, Handler)] = &[
    ("TELL board term [term ...]", Service::tell),
    ("GET board pattern [WAIT ms|FOREVER] [AFTER id] [JUDGE]", |s, p, a| s.fetch(p, a, Action::Take)),
    ("READ board pattern [WAIT ms|FOREVER] [AFTER id] [JUDGE]", |s, p, a| s.fetch(p, a, Action::Read)),
    ("LEASE board pattern [WAIT ms|FOREVER] [AFTER id] [JUDGE]", |s, p, a| s.fetch(p, a, Action::Lease)),
    ("COMMIT board [KEEP id|TAKE id|FINISH id|TELL term ...]", Service::commit),
    ("CLAIM board id READ|GET|LEASE", Service::claim),
    ("FINISH board id", Service::finish),
    ("RELEASE board id", Service::release),
    ("LIST board [pattern [AFTER id] [LIMIT count]]", |s, p, a| s.list(p, a, false)),
    ("LEASED board [pattern [AFTER id] [LIMIT count]]", |s, p, a| s.list(p, a, true)),
    ("WAITING board", Service::waiting),
    ("BOARDS", Service::boards),
    // A wait that it ends has been answered before it is run.
    ("CANCEL", |_, peer, arguments| arguments.end().map(|()| peer.reply_ok())),
    ("INFO", Service::info),
    ("HELLO [2|3 [AUTH user token] [SETNAME name]]", Service::hello),
    ("AUTH [user] token", Service::auth),
    ("CLIENT SETNAME name|SETINFO key value", client),
    ("SELECT 0", select),
    ("PING [text]", ping),
    ("ECHO text", ping),
    ("QUIT", quit),
    ("HELP", help),
];

const MAX_CLIENT_NAME: usize = 128;

fn is_named(usage: &str, name: &[u8]) -> bool {
    let (start, rest) = usage.as_bytes().split_at(name.len().min(usage.len()));
    matches!(rest.first(), None | Some(b' ')) && start.eq_ignore_ascii_case(name) && !name.contains(&b' ')
}

impl Service {
    /// Runs a request. It leaves either a reply or a job.
    pub fn execute(&mut self, peer: &mut Peer, mut words: Words) {
        self.totals.commands += 1;
        let name = words.next().unwrap_or_default();
        let is_allowed = peer.is_trusted || ["AUTH", "HELLO", "QUIT"].iter().any(|open| is_named(open, name));
        let outcome = match COMMANDS.iter().find(|(usage, _)| is_named(usage, name)) {
            _ if !is_allowed => Err(token_needed()),
            Some(&(usage, handler)) => handler(self, peer, &mut Arguments { words, usage }),
            None => {
                let name = abbreviate(&String::from_utf8_lossy(name));
                Err(Error::new(
                    ErrorKind::Server,
                    format!("unknown command '{name}'; HELP lists the commands"),
                ))
            }
        };
        if let Err(error) = outcome {
            self.totals.refused_commands += 1;
            if error.kind == ErrorKind::Limit {
                self.log.warning(format_args!("refused a request of client {}: {error}", peer.name));
            }
            peer.out.error(&error);
        }
    }

    /// `false` if the token is wrong, and then the client has been told and is on its way out.
    fn authenticate(&mut self, peer: &mut Peer, given: &[u8]) -> bool {
        if self.token.as_ref().is_some_and(|token| !is_same_secret(token.as_bytes(), given)) {
            self.log.warning(format_args!("client {} gave a wrong token", peer.name));
            self.totals.refused_clients += 1;
            peer.out.coded_error("WRONGPASS", "the token is wrong");
            peer.is_closing = true;
            return false;
        }
        peer.is_trusted = true;
        self.set_deadline(peer, None);
        true
    }

    fn auth(&mut self, peer: &mut Peer, arguments: &mut Arguments) -> Result<()> {
        let first = arguments.word()?;
        let token = arguments.words.next().unwrap_or(first);
        arguments.end()?;
        if self.authenticate(peer, token) {
            peer.reply_ok();
        }
        Ok(())
    }

    fn hello(&mut self, peer: &mut Peer, arguments: &mut Arguments) -> Result<()> {
        let version =
            if arguments.is_empty() { 2 + u64::from(peer.speaks_resp3) } else { arguments.number()? };
        if !matches!(version, 2 | 3) {
            peer.out.coded_error("NOPROTO", "this server speaks RESP 2 and 3");
            return Ok(());
        }
        while !arguments.is_empty() {
            if arguments.keyword("AUTH") {
                arguments.word()?;
                if !self.authenticate(peer, arguments.word()?) {
                    return Ok(());
                }
            } else if arguments.keyword("SETNAME") {
                set_name(peer, arguments)?;
            } else {
                arguments.end()?;
            }
        }
        if !peer.is_trusted {
            return Err(token_needed());
        }
        peer.speaks_resp3 = version == 3;
        let out = if peer.speaks_resp3 { peer.out.header(b'%', 8) } else { peer.out.array(16) };
        out.bulk("server").bulk("hornlift").bulk("version").bulk(env!("CARGO_PKG_VERSION"));
        out.bulk("proto").integer(version).bulk("id").integer(peer.id as u64);
        out.bulk("mode").bulk("standalone").bulk("role").bulk("master").bulk("modules").array(0);
        out.bulk("board_protocol").integer(PROTOCOL_VERSION);
        Ok(())
    }

    /// Clients of Redis may name a section, which makes no difference.
    fn info(&mut self, peer: &mut Peer, _: &mut Arguments) -> Result<()> {
        let mut text = format!("version:{}\r\n", env!("CARGO_PKG_VERSION"));
        for (name, value) in self.statistics() {
            _ = write!(text, "{name}:{value}\r\n");
        }
        peer.out.bulk(text);
        Ok(())
    }
}

fn token_needed() -> Error {
    Error::new(ErrorKind::Denied, "this server needs a token")
}

/// The time that this takes says nothing of where the two differ.
fn is_same_secret(secret: &[u8], given: &[u8]) -> bool {
    let pairs = given.iter().zip(secret.iter().cycle());
    let difference = pairs.fold(0, |difference, (a, b)| std::hint::black_box(difference | (a ^ b)));
    (difference == 0) & (secret.len() == given.len())
}

fn set_name(peer: &mut Peer, arguments: &mut Arguments) -> Result<()> {
    let name = arguments.text()?;
    if name.len() > MAX_CLIENT_NAME || name.contains(char::is_control) {
        return Err(arguments.misuse(&format!("a name may have {MAX_CLIENT_NAME} bytes, all printable")));
    }
    // Until it has given the token, a client is known by its address.
    if peer.is_trusted {
        peer.name = format!("{name}#{}", peer.id);
    }
    Ok(())
}

fn client(_: &mut Service, peer: &mut Peer, arguments: &mut Arguments) -> Result<()> {
    if arguments.keyword("SETNAME") {
        set_name(peer, arguments)?;
    } else if !arguments.keyword("SETINFO") {
        return Err(Error::new(ErrorKind::Server, "unknown subcommand; CLIENT has SETNAME and SETINFO"));
    }
    peer.reply_ok();
    Ok(())
}

fn select(_: &mut Service, peer: &mut Peer, arguments: &mut Arguments) -> Result<()> {
    if arguments.number()? != 0 {
        return Err(arguments.misuse("there is one database"));
    }
    peer.reply_ok();
    Ok(())
}

fn ping(_: &mut Service, peer: &mut Peer, arguments: &mut Arguments) -> Result<()> {
    match arguments.words.next() {
        Some(text) => peer.out.bulk(text),
        None => peer.out.line(b"+PONG"),
    };
    Ok(())
}

fn quit(_: &mut Service, peer: &mut Peer, _: &mut Arguments) -> Result<()> {
    peer.reply_ok();
    peer.is_closing = true;
    Ok(())
}

fn help(_: &mut Service, peer: &mut Peer, _: &mut Arguments) -> Result<()> {
    peer.out.array(COMMANDS.len());
    COMMANDS.iter().for_each(|(usage, _)| _ = peer.out.bulk(usage));
    Ok(())
}
