//! Input and output.

mod view;

use std::io::Write;

use hornlift_frontend::{ReadOptions, WriteOptions, write_term};

use crate::exception::Exception;
use crate::machine::Machine;
use crate::term::Term;

impl Machine {
    /// Writes out what every stream holds. To be called before the process ends.
    pub fn flush_all(&mut self) -> Result<(), Exception> {
        std::io::stdout().flush().map_err(Exception::system)
    }

    /// Writes to `user_output`.
    pub fn write_user_output(&mut self, text: &str) -> Result<(), Exception> {
        std::io::stdout().write_all(text.as_bytes()).map_err(Exception::system)
    }

    /// Writes a message to `user_error`, after what `user_output` holds.
    pub fn write_user_error(&self, text: &str) {
        _ = std::io::stdout().flush();
        _ = std::io::stderr().write_all(text.as_bytes());
    }

    pub fn term_text(&mut self, term: Term, options: WriteOptions) -> String {
        let mut text = String::new();
        let mut view = view::HeapView { heap_start: self.regs.heap_top - self.memory_in_use()[0] };
        let operators = self.runtime.operators.read();
        _ = write_term(&mut text, &mut view, term, &self.runtime.atoms, &operators, &options);
        text
    }

    /// The options that the flags now ask for. They do not borrow the machine.
    pub fn read_options(&self) -> ReadOptions<'static> {
        let flags = &self.flags;
        ReadOptions {
            double_quotes: flags.double_quotes,
            back_quotes: flags.back_quotes,
            dialect: flags.dialect,
            ..ReadOptions::default()
        }
    }
}
