//! The server's data folder. Killing the server is tested with the command, in the main package.

use std::fs;
use std::path::Path;

use hornlift_board::{Action, Client, Term};

use crate::backends::{Backend, Shorthand, eventually, term};

const FIXTURE: &[u8] = include_bytes!("../fixtures/data-1.redb");

fn start(folder: &Path) -> hornlift_board::Result<Backend> {
    let mut outcome = None;
    // A child that another test is starting may hold the last server's lock for a moment.
    eventually(|| {
        let outcome = outcome.insert(Backend::try_server(|options| options.data = Some(folder.into())));
        !outcome
            .as_ref()
            .is_err_and(|error| error.message.contains("another server") || error.message.contains("lock"))
    });
    outcome.expect("there was an attempt")
}

fn refusal(folder: &Path) -> String {
    start(folder).err().expect("the server does not start").message
}

/// Both fixtures hold these boards. `task(1)` was leased to a client that has since gone.
pub fn check_fixture(own: &mut (dyn Client + 'static)) {
    let long = format!("long({})", "k".repeat(120));
    assert_eq!(own.take_now("a {b}", &long), Some(long));
    assert_eq!(own.take_now("main", "task(1)").as_deref(), Some("task(1)"));
    assert_eq!(own.take_now("main", "open(7,_)").as_deref(), Some("open(_0,_0)"));
    assert_eq!(own.take_now("main", "v(_)").as_deref(), Some("'$constrained'(v(_0),[in(_0,..(1,3))])"));
    own.tell_all("main", &["new"]);
    assert_eq!(own.texts("main"), ["all(1,-2.5,1r3,\"s\",'é\\n',[a|_0])", "new"]);
}

#[test]
fn format_1_opens() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("boards.redb"), FIXTURE).unwrap();
    check_fixture(&mut *start(folder.path()).unwrap().client());
}

#[test]
fn boards_and_their_ids_outlive_the_server() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path().join("made/here");
    let backend = start(&folder).unwrap();
    let second = Backend::try_server(|options| options.data = Some(folder.clone()));
    assert!(second.err().unwrap().message.contains("another server is using it"));
    let mut own = backend.client();
    own.tell_all("b", &["leased", "stays", "finished", "taken"]);
    own.wait_for("b", "leased", Action::Lease);
    let finished = own.wait_for("b", "finished", Action::Lease).entry.id;
    own.finish("b", finished).unwrap();
    let last = own.wait_for("b", "taken", Action::Take).entry.id;
    drop(backend);

    let backend = start(&folder).unwrap();
    let mut own = backend.client();
    own.tell_all("b", &["new"]);
    assert_eq!(own.texts("b"), ["stays", "leased", "new"]);
    assert_eq!(
        own.list("b", &Term::any(), last, 9).unwrap().pop().map(|entry| entry.term),
        Some(term("new"))
    );
}

#[test]
fn a_damaged_file_is_refused() {
    let at = FIXTURE.windows(10).rposition(|bytes| bytes == b"all(1,-2.5").unwrap();
    let mut changed = FIXTURE.to_vec();
    changed[at + 4] = b'2';
    for bytes in [&changed, &FIXTURE[..FIXTURE.len() / 2], &b""[..], &[7; 9000]] {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("boards.redb");
        fs::write(&file, bytes).unwrap();
        assert!(refusal(folder.path()).contains("boards.redb cannot be read"));
        assert_eq!(fs::read(file).unwrap().len(), bytes.len());
    }
}

#[test]
fn a_later_format_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let database = redb::Database::create(folder.path().join("boards.redb")).unwrap();
    let transaction = database.begin_write().unwrap();
    transaction
        .open_table(redb::TableDefinition::<&str, u64>::new("meta"))
        .unwrap()
        .insert("format", 2)
        .unwrap();
    transaction.commit().unwrap();
    drop(database);
    assert!(refusal(folder.path()).contains("it has format 2"));
}
