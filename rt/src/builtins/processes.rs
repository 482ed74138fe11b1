//! Child processes, the environment, and what the system tells of itself.

use std::fs::File;
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use hornlift_frontend::atom;

use crate::engine::Flow;
use crate::exception::{Exception, Outcome};
use crate::io::options::{Refusal, Value};
use crate::io::{Encoding, Mode, OpenOptions, reason};
use crate::machine::Machine;
use crate::os::process::{self, Pid};
use crate::os::{self, Environment, calendar, files};
use crate::term::Term;
use crate::threads::deadline_after;
use super::streams::TYPES;

builtins! {
    /// Starts Program, a file or path(Name), with Arguments, which no shell reads. Options are
    /// process(Pid), stdin(Where), stdout(Where), stderr(Where), cwd(Directory), env(Pairs),
    /// environment(Pairs) and detached(Bool); Where is std, null, pipe(Stream) or stream(Stream).
    extra det "process_create"/3 "+Program, +Arguments, +Options" => create;
    /// Waits for a child to end. Status is exit(Code) or killed(Signal).
    extra det "process_wait"/2 "+Pid, ?Status" => |m, [pid, status]| wait(m, [pid, status, Term::NIL]);
    /// As process_wait/2, but Status is `timeout` after timeout(Seconds).
    extra det "process_wait"/3 "+Pid, ?Status, +Options" => wait;
    /// Sends a process Signal, a number or a name such as `term` or `kill`.
    extra det "process_kill"/2 "+Pid, +Signal" => kill;
    /// Pid is the number of this process.
    extra det "process_id"/1 "?Pid" => |m, [pid]| m.unify(pid, Term::small(std::process::id().into()));
    /// Has /bin/sh run Command. Status is its exit code, or 128 plus the signal that ended it.
    extra det "shell"/2 "+Command, ?Status" => shell;
    /// Value is that of the environment variable Name. Fails if there is none.
    extra det "getenv"/2 "+Name, ?Value" => |m, [name, value]| {
        let Some(found) = m.runtime.system.environment.get(&m.expect_system_text(name)?) else { return Ok(false) };
        m.unify(value, m.system_atom(&found)?)
    };
    /// Sets an environment variable, for every thread and for the processes started from now on.
    extra det "setenv"/2 "+Name, +Value" => |m, [name, value]| set_variable(m, name, Some(value));
    /// Removes an environment variable.
    extra det "unsetenv"/1 "+Name" => |m, [name]| set_variable(m, name, None);
    /// Name is an environment variable that has Value.
    extra nondet "environ"/2 "?Name, ?Value" => environ;
    /// The system's name, its release, the name of the host and its kind of processor.
    extra det "$system_names"/1 "-Names" => system_names;
}

const SIGNALS: [(&str, libc::c_int); 12] = [
    ("hup", libc::SIGHUP),
    ("int", libc::SIGINT),
    ("quit", libc::SIGQUIT),
    ("abrt", libc::SIGABRT),
    ("kill", libc::SIGKILL),
    ("usr1", libc::SIGUSR1),
    ("usr2", libc::SIGUSR2),
    ("pipe", libc::SIGPIPE),
    ("alrm", libc::SIGALRM),
    ("term", libc::SIGTERM),
    ("cont", libc::SIGCONT),
    ("stop", libc::SIGSTOP),
];

/// The options of `process_create/3`.
#[derive(Default)]
struct Request {
    pid: Option<Term>,
    /// For standard input, output and error.
    places: [Option<Term>; 3],
    directory: Option<Term>,
    variables: Vec<Term>,
    clears_environment: bool,
    is_detached: bool,
}

impl Request {
    fn set(&mut self, name: &str, value: Value) -> Result<(), Refusal> {
        match name {
            "process" => self.pid = Some(value.term),
            "stdin" => self.places[0] = Some(value.term),
            "stdout" => self.places[1] = Some(value.term),
            "stderr" => self.places[2] = Some(value.term),
            "cwd" => self.directory = Some(value.term),
            "env" | "environment" => {
                self.variables.push(value.term);
                self.clears_environment |= name == "env";
            }
            "detached" => self.is_detached = value.boolean()?,
            "window" => drop(value.boolean()?),
            _ => return Err(Refusal::Unknown),
        }
        Ok(())
    }

    fn apply(&self, m: &Machine, command: &mut Command) -> Result<(), Exception> {
        self.pid.map_or(Ok(()), Term::expect_unbound)?;
        if let Some(directory) = self.directory {
            let path = PathBuf::from(m.expect_system_text(directory)?);
            if !path.is_dir() {
                return Err(Exception::existence("directory", directory));
            }
            command.current_dir(path);
        }
        if self.clears_environment {
            command.env_clear();
        }
        for list in &self.variables {
            for pair in list.expect_list()? {
                let parts = pair.matches(atom::EQUALS).or_else(|| pair.matches(atom::MINUS));
                let [name, value] = parts.ok_or_else(|| pair.mismatch("env_variable"))?;
                command.env(variable_name(m, name)?, m.expect_system_text(value)?);
            }
        }
        if self.is_detached {
            command.process_group(0);
        }
        Ok(())
    }
}

/// Our end of a pipe to a child, and theirs.
struct Pipe {
    variable: Term,
    ours: OwnedFd,
    theirs: OwnedFd,
    mode: Mode,
    options: OpenOptions,
}

fn descriptor_error(error: io::Error) -> Exception {
    Exception::resource("open_files").with_detail(reason(&error))
}

/// What a child gets for one of its standard streams, which we would use in `mode`.
fn connect(m: &mut Machine, place: Term, mode: Mode, pipes: &mut Vec<Pipe>) -> Result<Stdio, Exception> {
    let (name, arity) = place.expect_callable()?;
    let args: Vec<Term> =
        place.as_compound().iter().flat_map(|place| place.args().map(Term::deref)).collect();
    let descriptor = match (m.name(name), arity) {
        ("std", 0) => return Ok(Stdio::inherit()),
        ("null", 0) => return Ok(Stdio::null()),
        ("stream", 1) => {
            let stream = m.expect_stream(args[0])?;
            if stream.descriptor.is_none() || stream.is_input() != (mode == Mode::Write) {
                return Err(Exception::domain("file_stream", args[0]));
            }
            stream.duplicate_descriptor().ok_or_else(|| Exception::existence("stream", args[0]))?
        }
        // Output and errors may share one pipe.
        ("pipe", 1 | 2)
            if let Some(pipe) = pipes.iter().find(|pipe| (pipe.variable, pipe.mode) == (args[0], mode)) =>
        {
            pipe.theirs.try_clone()
        }
        ("pipe", 1 | 2) => {
            args[0].expect_unbound()?;
            let options = pipe_options(m, args.get(1).copied().unwrap_or(Term::NIL))?;
            let (reader, writer) = io::pipe().map_err(descriptor_error)?;
            let (reader, writer) = (OwnedFd::from(reader), OwnedFd::from(writer));
            let (ours, theirs) = if mode == Mode::Read { (reader, writer) } else { (writer, reader) };
            pipes.push_mut(Pipe { variable: args[0], ours, theirs, mode, options }).theirs.try_clone()
        }
        _ => return Err(Exception::domain("process_stream", place)),
    };
    descriptor.map(Stdio::from).map_err(descriptor_error)
}

fn pipe_options(m: &Machine, list: Term) -> Result<OpenOptions, Exception> {
    let mut options = OpenOptions::default();
    m.each_option(list, "stream_option", |name, value| match name {
        "type" => value.one_of(&TYPES).map(|binary| options.binary = binary),
        "encoding" => value.named(Encoding::from_name).map(|encoding| options.encoding = Some(encoding)),
        _ => Err(Refusal::Unknown),
    })?;
    Ok(options)
}

fn program_path(m: &Machine, program: Term) -> Result<PathBuf, Exception> {
    let found = match program.matches(m.intern("path")) {
        Some([name]) => m.find_program(&m.expect_system_text(name)?),
        None => Some(m.expect_system_text(program)?.into()),
    };
    // The child may start in another directory.
    found
        .and_then(|path| std::path::absolute(path).ok())
        .ok_or_else(|| Exception::existence("source_sink", program))
}

/// A text, `file(Name)`, or a list of those to join.
fn argument_text(m: &Machine, argument: Term) -> Result<String, Exception> {
    let part = |part: Term| m.expect_system_text(part.matches(m.intern("file")).map_or(part, |[name]| name));
    let is_joined = argument.items().any(|item| item.as_small().is_none());
    if is_joined { argument.expect_list()?.into_iter().map(part).collect() } else { part(argument) }
}

fn create(m: &mut Machine, [program, arguments, options]: [Term; 3]) -> Outcome {
    let (path, mut request, mut pipes) = (program_path(m, program)?, Request::default(), Vec::new());
    let mut command = m.command(&path);
    for argument in arguments.expect_list()? {
        command.arg(argument_text(m, argument)?);
    }
    m.each_option(options, "process_option", |name, value| request.set(name, value))?;
    request.apply(m, &mut command)?;
    let mut end = |number: usize, mode| {
        request.places[number].map_or(Ok(Stdio::inherit()), |place| connect(m, place, mode, &mut pipes))
    };
    command.stdin(end(0, Mode::Write)?).stdout(end(1, Mode::Read)?).stderr(end(2, Mode::Read)?);
    let pid = m.start_process(command, program)?;

    let (mut streams, mut is_bound) = (Vec::new(), true);
    for Pipe { variable, ours, mode, options, .. } in pipes {
        let stream = m.open_pipe(File::from(ours), mode, &options).map_err(descriptor_error)?;
        streams.push(stream.number);
        let stream = stream.to_term(m);
        is_bound &= m.unify(variable, stream)?;
    }
    match request.pid {
        Some(variable) => is_bound &= m.unify(variable, Term::small(pid.into()))?,
        None if request.is_detached => {}
        None => m.finish_after(pid, m.intern(&path.to_string_lossy()), streams)?,
    }
    Ok(is_bound)
}

/// The numbers that are not positive stand for whole groups of processes, and are refused.
fn expect_pid(term: Term) -> Result<Pid, Exception> {
    Pid::try_from(term.expect_integer()?)
        .ok()
        .filter(|&pid| pid > 0)
        .ok_or_else(|| Exception::domain("process_id", term))
}

fn wait(m: &mut Machine, [pid, status, options]: [Term; 3]) -> Outcome {
    let (pid, mut deadline) = (expect_pid(pid)?, None);
    m.each_option(options, "process_wait_option", |name, value| match name {
        "timeout" if value.one_of(&[("infinite", ())]).is_ok() => Ok(()),
        "timeout" => value
            .to(|term| calendar::expect_seconds(term).ok())
            .map(|seconds| deadline = deadline_after(seconds)),
        "release" => value.boolean().map(drop),
        _ => Err(Refusal::Unknown),
    })?;
    let found = match m.await_process(pid, deadline)? {
        Some(ending) => process::status_term(m, ending),
        None => m.atom("timeout"),
    };
    m.unify(status, found)
}

fn kill(m: &mut Machine, [pid, signal]: [Term; 2]) -> Outcome {
    let (number, unknown) = (expect_pid(pid)?, || Exception::domain("signal", signal));
    let code = match signal.as_atom().map(|name| m.name(name).to_ascii_lowercase()) {
        Some(name) => {
            SIGNALS.iter().find(|known| known.0 == name.trim_start_matches("sig")).map(|known| known.1)
        }
        None => signal.expect_integer()?.try_into().ok(),
    };
    process::send_signal(number, code.ok_or_else(unknown)?).map(|()| true).map_err(|error| {
        match error.raw_os_error() {
            Some(libc::ESRCH) => Exception::existence("process", pid),
            Some(libc::EINVAL) => unknown(),
            _ => files::file_error(&error, "kill", "process", pid),
        }
    })
}

fn shell(m: &mut Machine, [line, status]: [Term; 2]) -> Outcome {
    const SHELL: &str = "/bin/sh";
    let mut command = m.command(SHELL);
    command.arg("-c").arg(m.expect_system_text(line)?);
    let pid = m.start_process(command, m.atom(SHELL))?;
    let ending = m.finish_process(pid)?;
    m.unify(status, Term::small(ending.code().unwrap_or(128 + ending.signal().unwrap_or(0)).into()))
}

fn variable_name(m: &Machine, name: Term) -> Result<String, Exception> {
    let text = Some(m.expect_system_text(name)?).filter(|text| Environment::is_name(text));
    text.ok_or_else(|| Exception::domain("variable_name", name))
}

fn set_variable(m: &mut Machine, name: Term, value: Option<Term>) -> Outcome {
    let value = value.map(|value| m.expect_system_text(value)).transpose()?;
    m.runtime.system.environment.set(variable_name(m, name)?, value);
    Ok(true)
}

fn environ(m: &mut Machine, args @ [name, _]: [Term; 2]) -> Result<Flow, Exception> {
    let mut all = m.runtime.system.environment.all();
    if !name.is_var() {
        let wanted = m.name(name.expect_atom()?);
        all.retain(|name, _| name == wanted);
    }
    m.solutions(args, all, |m, found, [name, value]| {
        Ok(m.unify(name, m.atom(&found.0.to_string_lossy()))?
            && m.unify(value, m.atom(&found.1.to_string_lossy()))?)
    })
}

fn system_names(m: &mut Machine, [names]: [Term; 1]) -> Outcome {
    let found = os::system_names().map(|name| m.atom(&name));
    let found = m.list(&found);
    m.unify(names, found)
}
