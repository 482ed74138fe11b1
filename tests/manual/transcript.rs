//! Transcripts of the top level and the shell, divided into what is typed and what is printed.

/// Takes the prompt off a line that starts a query.
pub fn query(line: &str) -> Option<&str> {
    ["?- ", "[trace] ?- ", "[debug] ?- "].iter().find_map(|prompt| line.strip_prefix(prompt))
}

/// Gives the piped input that makes a transcript, and its output.
pub fn top_level(transcript: &str) -> (String, String) {
    let (mut typed, mut printed) = (Vec::new(), Vec::new());
    let mut lines = transcript.lines();
    while let Some(line) = lines.next() {
        let Some(mut part) = query(line) else {
            printed.push(line);
            typed.extend(reply(line));
            continue;
        };
        let end = if part == "[user]." { "end_of_file." } else { "." };
        typed.push(part);
        while !part.ends_with(end)
            && let Some(next) = lines.next()
        {
            part = next;
            typed.push(part);
        }
    }
    (typed.join("\n") + "\n", printed.join("\n"))
}

/// The key that the user pressed at the end of this line.
fn reply(line: &str) -> Option<&str> {
    let command = line.rsplit_once(" ? ").map(|(_, command)| &command[..1]);
    command.or(line.ends_with(" ;").then_some(";"))
}

/// Gives each command, and what it prints.
pub fn shell(transcript: &str) -> Vec<(String, String)> {
    let mut commands: Vec<(String, String)> = Vec::new();
    for line in transcript.lines() {
        match (line.strip_prefix("$ "), commands.last_mut()) {
            (Some(command), _) => commands.push((command.into(), String::new())),
            (None, Some((command, _))) if command.ends_with('\\') => *command += &format!("\n{line}"),
            (None, Some((_, printed))) => *printed += &format!("{line}\n"),
            (None, None) => return Vec::new(),
        }
    }
    commands
}

/// Compares, without regard to blank lines and trailing spaces. `...` stands for any text.
pub fn matches(shown: &str, found: &str) -> bool {
    let [shown, found] = [shown, found].map(|text| {
        let lines = text.lines().map(str::trim_end).filter(|line| !line.is_empty());
        lines.collect::<Vec<_>>().join("\n")
    });
    let Some((first, others)) = shown.split_once("...") else { return shown == found };
    let (middle, last) = others.rsplit_once("...").unwrap_or(("", others));
    let between = found.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
    between
        .and_then(|rest| middle.split("...").try_fold(rest, |rest, part| Some(rest.split_once(part)?.1)))
        .is_some()
}
