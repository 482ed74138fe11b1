//! `examples/shared_bound.pl`, as one executable for every back end.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::programs::Stage;
use crate::site::Running;

const ANSWER: &str = "The shortest ruler of 8 marks has length 34: [0,1,4,9,15,22,32,34]\n";

fn executable(stage: &Stage) -> &'static Path {
    static BUILT: OnceLock<PathBuf> = OnceLock::new();
    BUILT.get_or_init(|| {
        let source = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/shared_bound.pl");
        let output = concat!(env!("CARGO_TARGET_TMPDIR"), "/shared_bound");
        stage.prints(&mut stage.hornlift(&["build", source, "-o", output], &[]), "");
        output.into()
    })
}

pub fn workers_share_their_bound(stage: &Stage) {
    let ruler = || stage.command(executable(stage));
    if stage.url == "local" {
        return stage.prints(ruler().args(["8", "2"]), ANSWER);
    }
    let _workers = [(); 2].map(|()| Running::start(ruler().arg("work")));
    stage.prints(ruler().args(["8", "0"]), ANSWER);
}
