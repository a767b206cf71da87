//! Reading ahead, so that a second thread can sift the next windows of a file while one is being read.

use std::io::Read;
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, Scope};

use super::sieve::{Sieve, Window};
use crate::text::Stop;
use crate::text::source::Source;

/// Large enough that the threads seldom wake each other.
const WINDOW_BYTES: usize = 256 << 10;
/// Enough for one thread to go on while a busy machine keeps the other waiting.
const WINDOWS_AHEAD: usize = 16;

pub struct Sifting<'g> {
    /// For when there is no second thread.
    sieve: Sieve<'g>,
    /// The lock is never contended; it keeps a reader `Sync`.
    thread: Option<(Sender<Window>, Mutex<Receiver<Window>>)>,
    away: usize,
    /// How the source ended, which is told once all before that has been read.
    end: Option<Result<(), Stop>>,
}

impl<'g> Sifting<'g> {
    pub fn start<'s>(sieve: impl Fn() -> Sieve<'g>, scope: &'s Scope<'s, '_>) -> Self
    where
        'g: 's,
    {
        let ((to_thread, unsifted), (sifted, from_thread), mut own) = (channel::<Window>(), channel(), sieve());
        let work = move || {
            for mut window in unsifted {
                own.sift(&mut window);
                let _ = sifted.send(window);
            }
        };
        let has_cores = thread::available_parallelism().is_ok_and(|cores| cores.get() > 1);
        let is_running = has_cores && thread::Builder::new().spawn_scoped(scope, work).is_ok();
        Self { sieve: sieve(), thread: is_running.then(|| (to_thread, from_thread.into())), away: 0, end: None }
    }

    /// Whether there was any text to put in `window`.
    fn fill(end: &mut Option<Result<(), Stop>>, source: &mut Source<impl Read>, window: &mut Window) -> bool {
        window.text.clear();
        while end.is_none() && window.text.len() < WINDOW_BYTES {
            *end = source.fill(&mut window.text).map(|is_more| (!is_more).then_some(())).transpose();
        }
        !window.text.is_empty()
    }

    /// Makes `window` the next, sifted. False at the end of the source.
    pub fn next(&mut self, source: &mut Source<impl Read>, window: &mut Window) -> Result<bool, Stop> {
        if let Some((to_thread, from_thread)) = &mut self.thread {
            while self.away < WINDOWS_AHEAD && Self::fill(&mut self.end, source, window) {
                // This fails only if the thread has panicked, which its scope passes on.
                self.away += usize::from(to_thread.send(std::mem::take(window)).is_ok());
            }
            if let Some(sifted) = from_thread.get_mut().ok().filter(|_| self.away > 0).and_then(|from| from.recv().ok())
            {
                (*window, self.away) = (sifted, self.away - 1);
                return Ok(true);
            }
        } else if Self::fill(&mut self.end, source, window) {
            self.sieve.sift(window);
            return Ok(true);
        }
        *window = Window::default();
        self.end.replace(Ok(())).unwrap_or(Ok(())).map(|()| false)
    }
}
