//! Every relative link leads to a file, and to a heading if it names one. So does every path
//! of the source tree that stands in inline code.

use std::collections::HashMap;
use std::path::Path;

use crate::ROOT;
use crate::page::Page;

pub fn broken(paths: &[String]) -> Vec<String> {
    let (mut faults, mut anchors) = (Vec::new(), HashMap::new());
    for page in paths.iter().map(|path| Page::read(path)) {
        for (line, link) in page.links.iter().filter(|(_, link)| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let own = Path::new(ROOT).join(&page.path);
            let target = if file.is_empty() { own } else { own.with_file_name(file) };
            let mut has_anchor = || {
                let read = || Page::read(&target.to_string_lossy()).anchors;
                anchors.entry(target.clone()).or_insert_with(read).iter().any(|name| name == anchor)
            };
            if !(target.exists() && (anchor.is_empty() || has_anchor())) {
                faults.push(format!("{}:{line}: the link to {link} leads nowhere", page.path));
            }
        }
        let is_gone = |span: &str| is_source_path(span) && !Path::new(ROOT).join(span).exists();
        for (line, path) in page.spans.iter().filter(|(_, span)| is_gone(span)) {
            faults.push(format!("{}:{line}: there is no {path}", page.path));
        }
    }
    faults
}

/// Capitals mark a part that the reader fills in.
fn is_source_path(span: &str) -> bool {
    let is_in_tree = |(folder, _)| folder != "target" && Path::new(ROOT).join(folder).is_dir();
    span.starts_with(|c: char| c.is_ascii_lowercase())
        && span.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || "/._-".contains(c))
        && span.split_once('/').is_some_and(is_in_tree)
}
