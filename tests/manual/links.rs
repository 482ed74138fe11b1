//! Every relative link leads to a file, and to a heading if it names one.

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
    }
    faults
}
