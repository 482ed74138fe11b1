//! The boards on disk: one redb file, read whole at start-up and from then on only written.

use std::error::Error;
use std::fs::{self, DirBuilder, File, TryLockError};
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::path::Path;

use redb::{Database, ReadableDatabase, ReadableTable, TableDefinition};

use crate::Id;
use crate::store::{Changes, Store, Stored};
use crate::term::Parser;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const FORMAT_VERSION: u64 = 1;
const FILE: &str = "boards.redb";
const CACHE_BYTES: usize = 32 << 20;

/// Holds `format` and `last_id`.
const META: TableDefinition<&str, u64> = TableDefinition::new("meta");
/// For each id, the board's name and the term's canonical text.
const ENTRIES: TableDefinition<Id, (&str, &str)> = TableDefinition::new("entries");

pub(super) struct Disk {
    database: Database,
    last_id: Id,
    /// The folder, held open for its lock.
    _lock: File,
}

impl Disk {
    /// Fills the store from the folder, which is made if need be.
    pub fn open(folder: &Path, store: &mut Store) -> Result<Disk> {
        DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
        let lock = File::open(folder)?;
        match lock.try_lock() {
            Err(TryLockError::WouldBlock) => return Err("another server is using it".into()),
            other => other?,
        }
        let path = folder.join(FILE);
        if !path.try_exists()? {
            create(&path)?;
            lock.sync_all()?;
        }
        let database = load(&path, store).map_err(|error| format!("{FILE} cannot be read: {error}"))?;
        store.ledger.changes = Some(Changes::new());
        Ok(Disk { database, last_id: store.ledger.last_id, _lock: lock })
    }

    /// A term that was taken as it was told is no change, but its id must not be used again.
    pub fn is_behind(&self, changes: &Changes, last_id: Id) -> bool {
        !changes.is_empty() || last_id > self.last_id
    }

    /// Returns once the changes would survive a loss of power.
    pub fn write(&mut self, changes: &Changes, last_id: Id) -> Result<()> {
        self.last_id = last_id;
        write(&self.database, changes, last_id)
    }
}

/// The file gets its name only when it is whole, so that a kill at this point leaves nothing unreadable.
fn create(path: &Path) -> Result<()> {
    let draft = path.with_extension("new");
    File::options().write(true).create(true).truncate(true).mode(0o600).open(&draft)?;
    write(&Database::create(&draft)?, &Changes::new(), 0)?;
    Ok(fs::rename(draft, path)?)
}

fn write(database: &Database, changes: &Changes, last_id: Id) -> Result<()> {
    let transaction = database.begin_write()?;
    {
        let mut meta = transaction.open_table(META)?;
        meta.insert("format", FORMAT_VERSION)?;
        meta.insert("last_id", last_id)?;
        let mut entries = transaction.open_table(ENTRIES)?;
        for (id, change) in changes {
            match change {
                Some((board, term)) => entries.insert(id, (&**board, term.text()))?,
                None => entries.remove(id)?,
            };
        }
    }
    Ok(transaction.commit()?)
}

fn load(path: &Path, store: &mut Store) -> Result<Database> {
    let database =
        Database::builder().set_cache_size(CACHE_BYTES).set_check_integrity_on_open(true).open(path)?;
    let transaction = database.begin_read()?;
    let meta = transaction.open_table(META)?;
    let number = |name: &str| -> Result<u64> { Ok(meta.get(name)?.ok_or("it holds no boards")?.value()) };
    match number("format")? {
        FORMAT_VERSION => store.ledger.last_id = number("last_id")?,
        other => {
            return Err(format!("it has format {other}, and this version knows only {FORMAT_VERSION}").into());
        }
    }
    let mut parser = Parser::default();
    for row in transaction.open_table(ENTRIES)?.iter()? {
        let (id, value) = row?;
        let (id, (board, text)) = (id.value(), value.value());
        let stored =
            parser.parse(text).and_then(Stored::new).map_err(|error| format!("entry {id}: {error}"))?;
        store.restore(board, id, stored);
    }
    Ok(database)
}
