//! Serves the site on this computer, and rebuilds it when a source changes.

use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant, SystemTime};
use std::{fs, thread};

use anyhow::{Result, anyhow};
use tiny_http::{Header, Request, Response, Server};
use walkdir::WalkDir;

use crate::book::Book;
use crate::engine::Engine;
use crate::source::Addresses;

const WATCHED: [&str; 5] = ["bindings/web/src", "book", "src", "datasets", "docs"];
const BUILD_NUMBER: &str = "build-number";

/// Builds and serves until interrupted. A failed build is reported, and the last site stays up.
pub fn serve(book: &Book, port: u16, addresses: &Addresses) -> Result<()> {
    let server = Server::http(("127.0.0.1", port));
    let server =
        server.map_err(|error| anyhow!("cannot listen on port {port}: {error}; try --port"))?;
    let address = server.server_addr().to_string();
    // Held during a build, so that no half-written page is served.
    let builds = Arc::new(Mutex::new(0_u64));
    let (site, shared) = (book.root.join("target/book"), Arc::clone(&builds));
    thread::spawn(move || {
        for request in server.incoming_requests() {
            let Ok(builds) = shared.lock() else { return };
            // A browser that has gone away is no fault of ours.
            let _ = respond(request, &site, *builds);
        }
    });

    let (engine, mut built_from) = (Engine::for_drafts(), None);
    loop {
        let sources = Some(modification_times(book));
        if sources != built_from {
            built_from = sources;
            let started = Instant::now();
            let mut builds = builds.lock().map_err(|_| anyhow!("the server has stopped"))?;
            match engine.run(book, None).and_then(|runs| super::write_site(book, &runs, addresses))
            {
                Ok(_) => {
                    *builds += 1;
                    eprintln!("Built in {:.1?}. Read it at http://{address}", started.elapsed());
                }
                Err(error) => eprintln!("error: {error:#}"),
            }
        }
        thread::sleep(Duration::from_millis(300));
    }
}

fn modification_times(book: &Book) -> Vec<(PathBuf, SystemTime)> {
    let entries =
        WATCHED.iter().flat_map(|folder| WalkDir::new(book.root.join(folder)).sort_by_file_name());
    let time = |entry: walkdir::DirEntry| {
        Some((entry.path().to_owned(), entry.metadata().ok()?.modified().ok()?))
    };
    entries.flatten().filter_map(time).collect()
}

fn respond(request: Request, site: &Path, builds: u64) -> std::io::Result<()> {
    let url = request.url().split('?').next().unwrap_or("").trim_start_matches('/');
    if url == BUILD_NUMBER {
        return request.respond(Response::from_string(builds.to_string()));
    }
    let is_folder = url.is_empty() || url.ends_with('/');
    let path = if is_folder { Path::new(url).join("index.html") } else { url.into() };
    let is_inside = path.components().all(|part| matches!(part, Component::Normal(_)));
    let Some(mut content) = is_inside.then(|| fs::read(site.join(&path)).ok()).flatten() else {
        return request.respond(Response::from_string("Not found").with_status_code(404));
    };
    let media_type = match path.extension().and_then(|extension| extension.to_str()) {
        Some("html") => {
            content.extend(reloader(builds).bytes());
            "text/html; charset=utf-8"
        }
        Some("css") => "text/css",
        Some("js") => "text/javascript",
        Some("svg") => "image/svg+xml",
        Some("wasm") => "application/wasm",
        Some("txt") => "text/plain; charset=utf-8",
        _ => "application/octet-stream",
    };
    let header = Header::from_bytes("Content-Type", media_type).expect("media types are ASCII");
    request.respond(Response::from_data(content).with_header(header))
}

fn reloader(builds: u64) -> String {
    format!(
        "<script>setInterval(() => fetch('/{BUILD_NUMBER}').then(reply => reply.text()).then(now => \
         now === '{builds}' || location.reload(), () => {{}}), 1000)</script>"
    )
}
