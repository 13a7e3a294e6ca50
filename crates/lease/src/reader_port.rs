//! Opens the private database over TCP to the reader role alone.
//!
//! The server itself never has a port, since it is shared and may have been started by any command. This relay passes on
//! the connections that name the reader, and only if the server then asks for a password.

use std::io;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt, copy_bidirectional};
use tokio::net::{TcpListener, TcpStream, UnixStream};
use tubeflow_events::{Error, Explain, Result};

pub const READER: &str = "tubeflow_reader";

/// A client has so long to say who it is.
const PATIENCE: Duration = Duration::from_secs(30);
const LONGEST_GREETING: u32 = 10_000;
/// The codes with which a client's first message starts.
const CANCEL: u32 = 80_877_102;
const ASKS_FOR_ENCRYPTION: [u32; 2] = [80_877_103, 80_877_104];
/// The server's message `R` with this code asks for a password.
const ASKS_FOR_PASSWORD: u32 = 10;

/// Returns the listener and the address that it got.
pub async fn bind(address: SocketAddr) -> Result<(TcpListener, SocketAddr)> {
    let failed = || Error::new(format!("cannot listen on {address}")).hint("pass another --postgres-listen");
    let listener = TcpListener::bind(address).await.explain(failed)?;
    listener.local_addr().explain(failed).map(|address| (listener, address))
}

/// Relays in the background.
pub fn serve(listener: TcpListener, server: PathBuf) {
    tokio::spawn(async move {
        loop {
            let Ok((client, _)) = listener.accept().await else {
                tokio::time::sleep(Duration::from_secs(1)).await;
                continue;
            };
            let server = server.clone();
            tokio::spawn(async move { relay(client, &server).await });
        }
    });
}

async fn relay(mut client: TcpStream, server: &Path) -> io::Result<()> {
    client.set_nodelay(true)?;
    let (code, body) = tokio::time::timeout(PATIENCE, greeting(&mut client)).await??;
    if code != CANCEL && !names_reader(&body) {
        return refuse(&mut client, &format!("only {READER} may connect here")).await;
    }
    let mut server = UnixStream::connect(server).await?;
    server.write_all(&[&(body.len() as u32 + 8).to_be_bytes(), &code.to_be_bytes(), &body[..]].concat()).await?;
    let mut answer = [0; 9];
    server.read_exact(&mut answer).await?;
    let is_error = answer[0] == b'E';
    if !is_error && (answer[0] != b'R' || answer[5..] != ASKS_FOR_PASSWORD.to_be_bytes()) {
        return refuse(&mut client, "the server has not asked for a password; try again").await;
    }
    client.write_all(&answer).await?;
    copy_bidirectional(&mut client, &mut server).await.map(drop)
}

/// The code and the rest of the client's first message, after encryption has been declined.
async fn greeting(client: &mut TcpStream) -> io::Result<(u32, Vec<u8>)> {
    loop {
        let (length, code) = (client.read_u32().await?, client.read_u32().await?);
        if !(8..=LONGEST_GREETING).contains(&length) {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let mut body = vec![0; length as usize - 8];
        client.read_exact(&mut body).await?;
        if !ASKS_FOR_ENCRYPTION.contains(&code) {
            return Ok((code, body));
        }
        client.write_all(b"N").await?;
    }
}

/// The body has names and values in turn, each ended by a zero. A name may be there twice.
fn names_reader(body: &[u8]) -> bool {
    let words: Vec<_> = body.split(|&byte| byte == 0).collect();
    let pairs = words.chunks_exact(2).take_while(|pair| !pair[0].is_empty());
    let users: Vec<_> = pairs.filter(|pair| pair[0] == b"user").map(|pair| pair[1]).collect();
    users == [READER.as_bytes()]
}

async fn refuse(client: &mut TcpStream, reason: &str) -> io::Result<()> {
    let fields = format!("SFATAL\0C28000\0M{reason}\0\0");
    client.write_all(&[b"E", &(fields.len() as u32 + 4).to_be_bytes()[..], fields.as_bytes()].concat()).await
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_reader_must_be_the_one_user_that_is_named() {
        assert!(names_reader(b"database\0user\0user\0tubeflow_reader\0\0"));
        for body in ["user\0tubeflow_reader\0user\0tubeflow\0\0", "a\0user\0tubeflow_reader\0b\0\0", "\0"] {
            assert!(!names_reader(body.as_bytes()), "{body:?}");
        }
    }
}
