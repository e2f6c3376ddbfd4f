//! Just enough HTTP for one page on the loopback address.
//!
//! Any site that the user has open can make the browser send requests here, and so can the machine's
//! other users. So each path starts with a secret, a request must name this address as its host, which
//! defeats DNS rebinding, and one that says where it comes from must come from this page.

use std::io::{Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::sync::Arc;
use std::time::Duration;

use weser_controller::net::Token;

const LONGEST_HEAD: usize = 16 << 10;
const MOST_CONNECTIONS: usize = 64;
const PATIENCE: Duration = Duration::from_secs(5);

pub(super) struct Request<'a> {
    pub is_post: bool,
    /// After the secret and its slash.
    pub path: &'a str,
    pub query: &'a str,
}

pub(super) struct Reply {
    media_type: &'static str,
    body: String,
    pub when_sent: Box<dyn FnOnce()>,
}

struct Server<F> {
    secret: String,
    answer: F,
}

impl Reply {
    pub fn html(body: String) -> Reply {
        Reply { media_type: "text/html; charset=utf-8", body, when_sent: Box::new(|| ()) }
    }

    pub fn json(value: &serde_json::Value) -> Reply {
        Reply { media_type: "application/json", ..Reply::html(value.to_string()) }
    }
}

/// Serves until the process ends, and gives the page's URL. Port 0 is any free one.
pub(super) fn serve(
    port: u16,
    answer: impl Fn(&Request<'_>) -> Option<Reply> + Send + Sync + 'static,
) -> Result<String, String> {
    let unusable = |error| format!("cannot serve the view on port {port}: {error}");
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(unusable)?;
    let (port, secret) = (
        listener.local_addr().map_err(unusable)?.port(),
        Token::generate().reveal()[..32].to_owned(),
    );
    let url = format!("http://127.0.0.1:{port}/{secret}/");
    let server = Arc::new(Server { secret, answer });
    std::thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            if Arc::strong_count(&server) <= MOST_CONNECTIONS {
                let server = Arc::clone(&server);
                drop(std::thread::Builder::new().spawn(move || server.attend(stream)));
            }
        }
    });
    Ok(url)
}

impl<F: Fn(&Request<'_>) -> Option<Reply>> Server<F> {
    fn attend(&self, mut stream: TcpStream) -> std::io::Result<()> {
        stream.set_read_timeout(Some(PATIENCE)).and(stream.set_write_timeout(Some(PATIENCE)))?;
        let (mut head, mut len) = (vec![0; LONGEST_HEAD], 0);
        let outcome = loop {
            match stream.read(&mut head[len..])? {
                0 => return Ok(()),
                more => len += more,
            }
            let mut headers = [httparse::EMPTY_HEADER; 100];
            let mut request = httparse::Request::new(&mut headers);
            match request.parse(&head[..len]) {
                Ok(httparse::Status::Complete(_)) => break self.judge(&request),
                Ok(httparse::Status::Partial) => {}
                Err(_) => break Err("400 Bad Request"),
            }
        };
        let (status, Reply { media_type, body, when_sent }) = match outcome {
            Ok(reply) => ("200 OK", reply),
            Err(status) => {
                (status, Reply::html(format!("{status}. Open the address that the run printed.\n")))
            }
        };
        let head = format!(
            "HTTP/1.1 {status}\r\nContent-Type: {media_type}\r\nContent-Length: {}\r\nConnection: close\r\n\
             Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\nX-Frame-Options: DENY\r\n\
             Cross-Origin-Resource-Policy: same-origin\r\n\r\n",
            body.len()
        );
        stream.write_all((head + &body).as_bytes()).map(|()| when_sent())
    }

    fn judge(&self, request: &httparse::Request<'_, '_>) -> Result<Reply, &'static str> {
        let header = |name: &str| {
            let found =
                request.headers.iter().find(|header| header.name.eq_ignore_ascii_case(name));
            found.map(|header| str::from_utf8(header.value).unwrap_or_default())
        };
        // A tunnel may bring the page to another port of the user's own machine.
        let is_loopback = |host: &str| {
            let name = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok());
            matches!(name, Some(("127.0.0.1" | "localhost" | "[::1]", _)))
        };
        let host = header("host").filter(|host| is_loopback(host)).ok_or("403 Forbidden")?;
        let is_own =
            header("origin").is_none_or(|origin| origin.strip_prefix("http://") == Some(host));
        let target = request.path.and_then(|path| path.strip_prefix('/')?.split_once('/'));
        // Hashes are compared, so that the time that it takes tells nothing of the secret.
        let hash = |text: &str| ring::digest::digest(&ring::digest::SHA256, text.as_bytes());
        let is_secret = |given: &str| hash(given).as_ref() == hash(&self.secret).as_ref();
        let (_, rest) =
            target.filter(|(given, _)| is_own && is_secret(given)).ok_or("403 Forbidden")?;
        let (path, query) = rest.split_once('?').unwrap_or((rest, ""));
        (self.answer)(&Request { is_post: request.method == Some("POST"), path, query })
            .ok_or("404 Not Found")
    }
}
