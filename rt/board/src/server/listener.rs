//! The sockets that the server listens on, and the connections that come from them.

use std::fs;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, ToSocketAddrs};
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use hornlift_frontend::ColdSort;
use mio::event::Source;
use mio::net::{TcpListener, UnixListener, UnixStream};

use crate::{Endpoint, TOKEN_VARIABLE, socket};

pub(super) trait Stream: Read + Write + Source + Send {}

impl<S: Read + Write + Source + Send> Stream for S {}

pub(super) enum Listener {
    Unix { socket: UnixListener, path: PathBuf, inode: u64 },
    Tcp(TcpListener),
}

impl Listener {
    pub fn bind(endpoint: &Endpoint, has_token: bool) -> io::Result<Listener> {
        match endpoint {
            Endpoint::Unix(path) => {
                remove_if_stale(path)?;
                let socket = UnixListener::from_std(socket::listen_privately(path)?);
                Ok(Listener::Unix { socket, path: path.clone(), inode: fs::metadata(path)?.ino() })
            }
            Endpoint::Tcp(host, port) => {
                let mut addresses: Vec<SocketAddr> = (host.as_str(), *port).to_socket_addrs()?.collect();
                check_exposure(&addresses, has_token)?;
                // Of the meanings of a name such as `localhost`, most clients try this one.
                addresses.cold_sort_by_key(SocketAddr::is_ipv6);
                let address = addresses.first().ok_or(ErrorKind::AddrNotAvailable)?;
                TcpListener::bind(*address).map(Listener::Tcp)
            }
        }
    }

    /// With the port that the system chose, if it was asked to.
    pub fn endpoint(&self) -> io::Result<Endpoint> {
        match self {
            Listener::Unix { path, .. } => Ok(Endpoint::Unix(path.clone())),
            Listener::Tcp(socket) => {
                socket.local_addr().map(|at| Endpoint::Tcp(at.ip().to_string(), at.port()))
            }
        }
    }

    pub fn source(&mut self) -> &mut dyn Source {
        match self {
            Listener::Unix { socket, .. } => socket,
            Listener::Tcp(socket) => socket,
        }
    }

    /// A new connection, and where it comes from.
    pub fn accept(&self) -> io::Result<(Box<dyn Stream>, String)> {
        match self {
            Listener::Unix { socket, .. } => Ok((Box::new(socket.accept()?.0), "local".to_owned())),
            Listener::Tcp(socket) => {
                let (stream, peer) = socket.accept()?;
                // The options only help: a system that lacks one can still be served.
                _ = socket::tune_tcp(&stream);
                Ok((Box::new(stream), peer.to_string()))
            }
        }
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        if let Listener::Unix { path, inode, .. } = self
            && fs::symlink_metadata(&path).is_ok_and(|file| file.ino() == *inode)
        {
            _ = fs::remove_file(path);
        }
    }
}

fn check_exposure(addresses: &[SocketAddr], has_token: bool) -> io::Result<()> {
    if has_token || addresses.iter().all(|address| address.ip().to_canonical().is_loopback()) {
        return Ok(());
    }
    Err(io::Error::other(format!(
        "other machines could connect, so a token is needed: give --token-file or set {TOKEN_VARIABLE}"
    )))
}

/// Removes the socket of a server that was killed, and nothing else.
fn remove_if_stale(path: &Path) -> io::Result<()> {
    let Ok(file) = fs::symlink_metadata(path) else { return Ok(()) };
    if !file.file_type().is_socket() {
        return Err(io::Error::other("a file that is not a socket has this name"));
    }
    match UnixStream::connect(path) {
        Err(error) if error.kind() == ErrorKind::ConnectionRefused => fs::remove_file(path),
        Err(error) if error.kind() != ErrorKind::WouldBlock => Err(error),
        _ => Err(io::Error::other("another server is listening there")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_loopback_needs_no_token() {
        let allowed = |addresses: &[&str], has_token| {
            let addresses: Vec<SocketAddr> = addresses.iter().map(|text| text.parse().unwrap()).collect();
            check_exposure(&addresses, has_token).is_ok()
        };
        assert!(allowed(&["127.0.0.1:1", "127.8.0.1:1", "[::1]:1", "[::ffff:127.0.0.1]:1"], false));
        for open in ["0.0.0.0:1", "[::]:1", "192.0.2.1:1", "[::ffff:192.0.2.1]:1"] {
            assert!(!allowed(&["127.0.0.1:1", open], false), "{open}");
            assert!(allowed(&[open], true), "{open}");
        }
    }
}
