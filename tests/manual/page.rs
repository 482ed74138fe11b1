//! A page of Markdown, as its code blocks, links and anchors.

use std::fs;
use std::path::Path;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

#[derive(Clone, Default)]
pub struct Page {
    pub path: String,
    pub blocks: Vec<Block>,
    /// Each with its line.
    pub links: Vec<(usize, String)>,
    /// Inline code, each with its line.
    pub spans: Vec<(usize, String)>,
    pub anchors: Vec<String>,
}

#[derive(Clone)]
pub struct Block {
    pub line: usize,
    pub language: String,
    /// The comments just before the block, as names and values.
    pub markers: Vec<(String, String)>,
    pub text: String,
}

impl Block {
    pub fn marker(&self, name: &str) -> Option<&str> {
        self.markers.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }
}

impl Page {
    pub fn read(path: &str) -> Page {
        Page::parse(path, &fs::read_to_string(Path::new(crate::ROOT).join(path)).expect("a page"))
    }

    pub fn parse(path: &str, markdown: &str) -> Page {
        let mut page = Page { path: path.into(), ..Page::default() };
        page.add(markdown, 1, Vec::new());
        page
    }

    fn add(&mut self, markdown: &str, first_line: usize, mut markers: Vec<(String, String)>) {
        let mut text = String::new();
        for (event, range) in Parser::new_ext(markdown, Options::ENABLE_TABLES).into_offset_iter() {
            let line = || first_line + markdown[..range.start].matches('\n').count();
            match event {
                Event::Start(Tag::HtmlBlock) => {
                    let Some(comment) = markdown[range.clone()].trim().strip_prefix("<!--") else { continue };
                    let comment = comment.trim_end_matches("-->");
                    let (marker, hidden) = comment.split_once('\n').unwrap_or((comment, ""));
                    let (name, value) = marker.split_once(':').unwrap_or((marker, ""));
                    markers.extend([(name.trim().into(), value.trim().into())]);
                    markers.retain(|(name, _)| !name.is_empty());
                    if !hidden.is_empty() {
                        self.add(hidden, line() + 1, std::mem::take(&mut markers));
                    }
                }
                Event::Start(Tag::CodeBlock(kind)) => {
                    let info = if let CodeBlockKind::Fenced(info) = &kind { info } else { "" };
                    let language = info.split([',', ' ']).next().unwrap_or_default().into();
                    let markers = std::mem::take(&mut markers);
                    self.blocks.push(Block { line: line(), language, markers, text: String::new() });
                    text.clear();
                }
                Event::End(TagEnd::CodeBlock) => {
                    self.blocks.last_mut().expect("the block has started").text = std::mem::take(&mut text);
                }
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    self.links.push((line(), dest_url.into_string()));
                }
                Event::Start(Tag::Heading { .. } | Tag::Paragraph) => {
                    markers.clear();
                    text.clear();
                }
                Event::End(TagEnd::Heading(_)) => self.add_anchor(&text),
                Event::Code(part) => {
                    text += &part;
                    self.spans.push((line(), part.into_string()));
                }
                Event::Text(part) => text += &part,
                _ => {}
            }
        }
    }

    /// Names a heading as GitHub does.
    fn add_anchor(&mut self, heading: &str) {
        let mut name = heading.to_lowercase().replace(' ', "-");
        name.retain(|c| c.is_alphanumeric() || "-_".contains(c));
        let mut candidates = std::iter::once(name.clone()).chain((1..).map(|n| format!("{name}-{n}")));
        let anchor = candidates.find(|candidate| !self.anchors.contains(candidate));
        self.anchors.extend(anchor);
    }
}
