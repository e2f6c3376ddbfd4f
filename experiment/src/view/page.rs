//! The one HTML file, with its script, its style and its data within it.

use base64::Engine;

/// Each is a module that the later ones may import from. Here they are joined into one.
macro_rules! scripts {
    ($($name:literal),*) => { [$(include_str!(concat!("../../viewer/src/", $name, ".js"))),*] };
}

const SCRIPTS: &[&str] = &scripts![
    "dom",
    "format",
    "scales",
    "palette",
    "tooltip",
    "chart",
    "time-charts",
    "series",
    "surface",
    "clock",
    "map-outlines",
    "map-pictures",
    "map-markers",
    "map-layers",
    "map",
    "timeline",
    "sequence",
    "conversations",
    "summary",
    "sources",
    "run",
    "controls",
    "live",
    "sweep-chart",
    "sweep",
    "main"
];
const STYLE: &str = include_str!("../../viewer/src/style.css");

/// `data` is what `viewer/src/data.d.ts` calls a `Page`.
pub(super) fn page(data: &serde_json::Value) -> String {
    let script = SCRIPTS.iter().flat_map(|module| without_imports(module)).collect::<String>();
    let hash = ring::digest::digest(&ring::digest::SHA256, script.as_bytes());
    let hash = base64::engine::general_purpose::STANDARD.encode(hash);
    // With no `<` in it, no name or content can end the element that holds it.
    let data = data.to_string().replace('<', "\\u003c");
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; \
         script-src 'sha256-{hash}'; style-src 'unsafe-inline'; img-src data:; connect-src 'self'\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta name=\"referrer\" content=\"same-origin\">\n<title>Weser</title>\n\
         <link rel=\"icon\" href=\"data:,\">\n<style>\n{STYLE}</style>\n<body>\n\
         <noscript>This page draws itself with JavaScript.</noscript>\n\
         <script type=\"application/json\" id=\"data\">{data}</script>\n\
         <script type=\"module\">{script}</script>\n</body>\n</html>\n"
    )
}

/// An import starts a line, and ends with the next line that has `from "` in it.
fn without_imports(module: &str) -> impl Iterator<Item = &str> {
    let mut is_importing = false;
    let is_kept = move |line: &&str| {
        let is_import = is_importing || line.starts_with("import ");
        is_importing = is_import && !line.contains("from \"");
        !is_import
    };
    // A browser hashes the script with plain line ends, whatever the checkout has.
    module.lines().filter(is_kept).flat_map(|line| [line, "\n"])
}
