//! The client of Redis and Redis Cluster.
//!
//! Redis keeps the entries and their index, and this client unifies. Where the index alone decides
//! the match, one script finds and takes. Otherwise the script gives a page of candidates, and a
//! second call takes the oldest match that is still there.

mod layout;
mod nodes;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::connection::{Command, Value, unexpected_reply};
use super::{PAGE_BYTES, abbreviate, interrupted, own_name};
use crate::term::{Cells, Fit, Outline, Unifier};
use crate::{
    Action, Address, BoardSummary, Client, Commit, Entry, Found, Id, Pause, Request, Result, Term, Wait,
    Waiting, Woken,
};
use hornlift_frontend::ColdSort;
use layout::id_text;
use nodes::{Node, Nodes};

/// Redis tells nobody when a connection ends. So while a board has leases, a blocked client looks
/// this often for holders that have died.
const REAP_INTERVAL: Duration = Duration::from_millis(250);

const FIRST_PAGE: usize = 16;
const LARGEST_PAGE: usize = 512;

pub(super) struct RedisClient {
    nodes: Nodes,
    /// Unlike that of any other client.
    name: String,
    /// Channels are not divided among databases as keys are.
    database: u32,
    unifier: Unifier,
}

/// A walk through the entries that may match a pattern.
struct Scan<'a> {
    prefix: String,
    pattern: &'a Term,
    cells: Cells,
    keys: Vec<String>,
    /// Whether every entry under the first key matches.
    is_sure: bool,
    after: Id,
    page_size: usize,
    /// The client must be listening to these whenever it looks at the board.
    channels: Vec<String>,
}

impl<'a> Scan<'a> {
    fn new(board: &str, pattern: &'a Term, after: Id) -> Result<Scan<'a>> {
        let (outline, cells) = (Outline::of_pattern(pattern), Cells::of(pattern));
        let keys = layout::keys_for(outline.as_ref());
        let has_ground_first = outline.is_some_and(|outline| outline.ground_first().is_some());
        let is_sure = !layout::is_hashed(&keys[0]) && cells.is_most_general(has_ground_first);
        let (prefix, channels) = (layout::prefix(board)?, Vec::new());
        Ok(Scan { prefix, pattern, cells, keys, is_sure, after, page_size: FIRST_PAGE, channels })
    }
}

struct Page {
    /// The script has acted on the one entry.
    is_done: bool,
    is_last: bool,
    has_leases: bool,
    entries: Vec<Entry>,
}

impl RedisClient {
    pub fn connect(address: &Address) -> Result<RedisClient> {
        Ok(RedisClient {
            nodes: Nodes::connect(address)?,
            name: format!("{}#{:012x}", own_name(), fastrand::u64(..1 << 48)),
            database: address.database,
            unifier: Unifier::default(),
        })
    }

    fn operation(&self, name: &str) -> Command {
        Command::new(&[name, &self.name])
    }

    /// The channel whose subscription shows that this client is alive, if the action needs one.
    fn life_sign(&self, prefix: &str, action: Action) -> Vec<String> {
        Vec::from_iter((action == Action::Lease).then(|| format!("{prefix}holder:{}", self.name)))
    }

    fn next_page(&mut self, scan: &mut Scan, action: Option<Action>) -> Result<Page> {
        let mut arguments = self.operation("scan");
        arguments.word(action.filter(|_| scan.is_sure).map_or("", Action::word));
        arguments.word(&id_text(scan.after)).number(scan.page_size as u64);
        scan.keys.iter().for_each(|key| _ = arguments.word(key));
        let [is_done, is_last, has_leases, rows] =
            self.nodes.run(&scan.prefix, &scan.channels, &arguments)?.tuple()?;
        let read = |row: Value| {
            let [id, text] = row.tuple()?;
            Ok(Entry { id: id.number()?, term: Term::parse(&text.text()?)? })
        };
        let entries: Vec<Entry> = rows.items()?.into_iter().map(read).collect::<Result<_>>()?;
        let is_last = is_last.number()? == 1;
        match entries.last() {
            Some(last) if last.id > scan.after => scan.after = last.id,
            None if is_last => {}
            _ => return Err(unexpected_reply()),
        }
        if !is_last {
            scan.page_size = (scan.page_size * 4).min(LARGEST_PAGE);
        }
        Ok(Page { is_done: is_done.number()? == 1, is_last, has_leases: has_leases.number()? == 1, entries })
    }

    /// The position of the first of the entries that was still there.
    fn claim_first(&mut self, prefix: &str, ids: &[Id], action: Action) -> Result<Option<usize>> {
        let mut arguments = self.operation("claim");
        arguments.word(action.word());
        ids.iter().for_each(|&id| _ = arguments.word(&id_text(id)));
        let position =
            self.nodes.run(prefix, &self.life_sign(prefix, action), &arguments)?.number()? as usize;
        if position > ids.len() { Err(unexpected_reply()) } else { Ok(position.checked_sub(1)) }
    }

    /// Takes or offers the oldest entry of a page that matches and is still there. Also gives
    /// whether another client was quicker to one.
    fn choose(
        &mut self,
        scan: &Scan,
        request: &Request,
        entries: Vec<Entry>,
    ) -> Result<(Option<Found>, bool)> {
        let (mut to_take, mut to_offer) = (Vec::new(), None);
        for entry in entries {
            match self.unifier.fit(scan.pattern, &scan.cells, &entry.term).outcome(request.judge) {
                None => {}
                Some(true) if request.action != Action::Read => to_take.push(entry),
                Some(_) => {
                    to_offer = Some(Found { entry, taken: false });
                    break;
                }
            }
        }
        self.unifier.shrink();
        let ids: Vec<Id> = to_take.iter().map(|entry| entry.id).collect();
        if !ids.is_empty()
            && let Some(at) = self.claim_first(&scan.prefix, &ids, request.action)?
        {
            return Ok((Some(Found { entry: to_take.swap_remove(at), taken: true }), false));
        }
        Ok((to_offer, !ids.is_empty()))
    }

    fn search(&mut self, scan: &mut Scan, request: &Request, pause: &mut dyn Pause) -> Result<Option<Found>> {
        let mut is_listening = false;
        loop {
            self.nodes.on_home(&scan.prefix, |node| Ok(std::mem::take(&mut node.has_news)))?;
            let mut page = self.next_page(scan, Some(request.action))?;
            if page.is_done {
                return Ok(page
                    .entries
                    .pop()
                    .map(|entry| Found { entry, taken: request.action != Action::Read }));
            }
            let (found, was_beaten) = self.choose(scan, request, page.entries)?;
            let now = Instant::now();
            let deadline = match request.wait {
                _ if found.is_some() => return Ok(found),
                // A long search only looks whether the caller is wanted.
                _ if !page.is_last || was_beaten => Some(now),
                Wait::No => return Ok(None),
                Wait::Until(deadline) if deadline <= now => return Ok(None),
                _ if !is_listening => {
                    is_listening = true;
                    scan.channels.extend(self.wait_channels(scan, request.action));
                    continue;
                }
                Wait::Until(deadline) if page.has_leases => Some(deadline.min(now + REAP_INTERVAL)),
                Wait::Until(deadline) => Some(deadline),
                Wait::Forever => page.has_leases.then(|| now + REAP_INTERVAL),
            };
            if self.nodes.on_home(&scan.prefix, |node| node.await_news(deadline, pause))?
                == Woken::Interrupted
            {
                return Err(interrupted());
            }
        }
    }

    /// Those on which matching entries are announced, and one whose name says who waits for what.
    fn wait_channels(&self, scan: &Scan, action: Action) -> Vec<String> {
        let (prefix, pattern) = (&scan.prefix, abbreviate(scan.pattern.text()));
        let notice = format!("{prefix}waiting:{}:{} {} {pattern}", self.database, self.name, action.word());
        scan.keys.iter().map(|key| format!("{prefix}told:{key}")).chain([notice]).collect()
    }

    fn collect(&mut self, mut scan: Scan, limit: usize) -> Result<Vec<Entry>> {
        let (mut entries, mut bytes) = (Vec::new(), 0);
        scan.page_size = limit.min(LARGEST_PAGE);
        while entries.len() < limit && bytes < PAGE_BYTES {
            let page = self.next_page(&mut scan, None)?;
            for entry in page.entries {
                if entries.len() < limit
                    && self.unifier.fit(scan.pattern, &scan.cells, &entry.term) != Fit::No
                {
                    bytes += entry.term.text().len();
                    entries.push(entry);
                }
            }
            if page.is_last {
                break;
            }
        }
        self.unifier.shrink();
        Ok(entries)
    }
}

/// The blocked clients that a node knows of, with their boards. The prefix may have wildcards.
fn waiting_on(node: &mut Node, prefix: &str, database: u32) -> Result<Vec<(String, Waiting)>> {
    let start = format!("waiting:{database}:");
    let channels = node.call(&Command::new(&["PUBSUB", "SHARDCHANNELS", &format!("{prefix}{start}*")]))?;
    let read = |channel: Value| {
        let channel = channel.text().ok()?;
        let (board, rest) = layout::split_name(&channel)?;
        let (client, rest) = rest.strip_prefix(&start)?.split_once(' ')?;
        let (action, pattern) = rest.split_once(' ')?;
        let action = Action::from_word(action.as_bytes())?;
        Some((board, Waiting { client: client.to_owned(), action, pattern: pattern.to_owned() }))
    };
    Ok(channels.items()?.into_iter().filter_map(read).collect())
}

impl Client for RedisClient {
    fn fetch(&mut self, request: &Request, pause: &mut dyn Pause) -> Result<Option<Found>> {
        let mut scan = Scan::new(request.board, request.pattern, request.after)?;
        if scan.is_sure {
            scan.page_size = 1;
        }
        scan.channels = self.life_sign(&scan.prefix, request.action);
        let lasting = scan.channels.len();
        let outcome = self.search(&mut scan, request, pause);
        self.nodes.unsubscribe(&scan.channels[lasting..]);
        outcome
    }

    fn claim(&mut self, board: &str, id: Id, action: Action) -> Result<bool> {
        Ok(self.claim_first(&layout::prefix(board)?, &[id], action)?.is_some())
    }

    fn release(&mut self, board: &str, lease: Id) -> Result<()> {
        self.nodes
            .run(&layout::prefix(board)?, &[], self.operation("release").word(&id_text(lease)))
            .map(drop)
    }

    fn commit(&mut self, board: &str, commit: &Commit) -> Result<bool> {
        commit.check_ids()?;
        let mut arguments = self.operation("commit");
        for (word, ids) in [("FINISH", commit.finish), ("KEEP", commit.keep), ("TAKE", commit.take)] {
            ids.iter().for_each(|&id| _ = arguments.word(word).word(&id_text(id)));
        }
        for term in commit.tell {
            arguments.word("TELL").word(&layout::record(term)?);
        }
        Ok(self.nodes.run(&layout::prefix(board)?, &[], &arguments)?.number()? == 1)
    }

    fn list(&mut self, board: &str, pattern: &Term, after: Id, limit: usize) -> Result<Vec<Entry>> {
        self.collect(Scan::new(board, pattern, after)?, limit)
    }

    fn leased(&mut self, board: &str, pattern: &Term, after: Id, limit: usize) -> Result<Vec<Entry>> {
        self.collect(
            Scan { keys: vec![layout::LEASED.to_owned()], ..Scan::new(board, pattern, after)? },
            limit,
        )
    }

    fn waiting(&mut self, board: &str) -> Result<Vec<Waiting>> {
        let (prefix, database) = (layout::prefix(board)?, self.database);
        // This finds the board's node.
        self.nodes.run(&prefix, &[], &self.operation("count"))?;
        let mut waiting = self.nodes.on_home(&prefix, |node| waiting_on(node, &prefix, database))?;
        waiting.cold_sort_by(|a, b| a.1.client.cmp(&b.1.client));
        Ok(waiting.into_iter().map(|(_, waiting)| waiting).collect())
    }

    fn boards(&mut self) -> Result<Vec<BoardSummary>> {
        let (mut waiting, database) = (BTreeMap::<String, u64>::new(), self.database);
        self.nodes.on_each(|node| {
            for (board, _) in waiting_on(node, "hornlift:{*}:", database)? {
                *waiting.entry(board).or_default() += 1;
            }
            let mut cursor = "0".to_owned();
            loop {
                let scan = Command::new(&["SCAN", &cursor, "MATCH", "hornlift:{*}:records", "COUNT", "1000"]);
                let [next, keys] = node.call(&scan)?.tuple()?;
                for key in keys.items()? {
                    if let Some((board, _)) = layout::split_name(&key.text()?) {
                        waiting.entry(board).or_default();
                    }
                }
                cursor = next.text()?;
                if cursor == "0" {
                    return Ok(());
                }
            }
        })?;
        let summarise = |(name, waiting): (String, u64)| {
            let [terms, leased] =
                self.nodes.run(&layout::prefix(&name)?, &[], &self.operation("count"))?.tuple()?;
            Ok(BoardSummary { name, terms: terms.number()?, leased: leased.number()?, waiting })
        };
        waiting.into_iter().map(summarise).collect()
    }
}
