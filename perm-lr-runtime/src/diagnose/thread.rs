//! One reading of the input so far within one arm, and the guards of its phrases.

use alloc::vec::Vec;

use super::graph::{Arc, Graph, Label};

/// A place between two tokens.
#[derive(Clone, Copy, Default)]
pub(super) struct Gap {
    /// Where the token before it ends.
    pub(super) end: usize,
    /// Where the token after it starts.
    pub(super) next: usize,
}

/// A seen element, with the span of its first occurrence.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) element: usize,
    pub(super) start: usize,
    pub(super) end: usize,
}

/// An element that seems to be coming again.
#[derive(Clone, Copy)]
pub(super) struct Repeat {
    pub(super) first: Mark,
    pub(super) start: usize,
}

/// Why a thread is part of no valid input. It is kept to name the duplicate, should no other fit.
#[derive(Clone, Copy)]
pub(super) struct Ghost {
    /// `None` while it is at a separator after which nothing may come.
    pub(super) repeat: Option<Repeat>,
    /// Whether the fault is in the thread's own arm, and not in an arm that is waiting for it.
    pub(super) own: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Thread {
    pub(super) point: usize,
    /// The stack entry where its arm began.
    pub(super) origin: usize,
    /// Where its marks start and end in their [`Marks`].
    seen: (usize, usize),
    /// `None` for a *live* thread.
    pub(super) ghost: Option<Ghost>,
}

impl Thread {
    /// A thread at the start of an arm. `caller` is the ghost that waits for it, if only one does.
    pub(super) fn start(point: usize, origin: usize, caller: Option<Ghost>) -> Thread {
        Thread {
            point,
            origin,
            seen: (0, 0),
            ghost: caller.map(|ghost| Ghost {
                own: false,
                ..ghost
            }),
        }
    }

    #[inline(always)]
    pub(super) fn at(mut self, point: usize) -> Thread {
        self.point = point;
        self
    }

    /// The repeat that leaving `element` would complete.
    pub(super) fn repeat_of(&self, element: usize) -> Option<Repeat> {
        let repeat = self.ghost.filter(|ghost| ghost.own)?.repeat?;
        (repeat.first.element == element).then_some(repeat)
    }
}

/// The marks of some threads: each thread's are neighbours, sorted by element.
///
/// A change copies them to the end. The buffer is used again, so a step allocates nothing.
#[derive(Clone, Default)]
pub(super) struct Marks(Vec<Mark>);

impl Marks {
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    pub(super) fn of(&self, thread: &Thread) -> &[Mark] {
        &self.0[thread.seen.0..thread.seen.1]
    }

    /// Takes in a thread whose marks are in `home`.
    #[inline(always)]
    pub(super) fn adopt(&mut self, mut thread: Thread, home: &Marks) -> Thread {
        if thread.seen.1 != 0 {
            let start = self.0.len();
            self.0.extend_from_slice(home.of(&thread));
            thread.seen = (start, self.0.len());
        }
        thread
    }

    /// Takes an arc that reads nothing, if its guard allows. Where a live thread repeats an element
    /// or starts a separator too many, it goes on as a ghost, which ends with that element.
    pub(super) fn cross(
        &mut self,
        graph: &Graph,
        thread: Thread,
        arc: Arc,
        gap: Gap,
    ) -> Option<Thread> {
        let mut thread = thread.at(arc.to);
        match arc.label {
            Label::Pass => {}
            Label::Enter(element) => match self.find(&thread, element) {
                Err(place) => {
                    self.unshare(&mut thread);
                    let (start, end) = (gap.next, gap.next);
                    let mark = Mark {
                        element,
                        start,
                        end,
                    };
                    self.0.insert(thread.seen.0 + place, mark);
                    thread.seen.1 += 1;
                }
                Ok(_) if graph.elements[element].repeats => {}
                Ok(_) if thread.ghost.is_some_and(|g| g.repeat.is_some() || !g.own) => return None,
                Ok(place) => {
                    let (first, start) = (self.of(&thread)[place], gap.next);
                    let repeat = Some(Repeat { first, start });
                    thread.ghost = Some(Ghost { repeat, own: true });
                }
            },
            Label::Leave(element) if graph.elements[element].repeats => {}
            Label::Leave(element) if thread.repeat_of(element).is_some() => return None,
            Label::Leave(element) => {
                let place = self.find(&thread, element).ok()?;
                self.unshare(&mut thread);
                let mark = &mut self.0[thread.seen.0 + place];
                mark.end = gap.end.max(mark.start);
            }
            Label::Separate(phrase) if self.may_separate(graph, &thread, phrase) => {}
            Label::Separate(_) if thread.ghost.is_some() => return None,
            Label::Separate(_) => {
                let repeat = None;
                thread.ghost = Some(Ghost { repeat, own: true });
            }
            Label::Exit(phrase) if self.lacking(graph, &thread, phrase).next().is_none() => {
                self.forget(graph, &mut thread, phrase);
            }
            Label::Exit(_) | Label::Abandon(_) | Label::Read(_) | Label::Accept(_) => return None,
        }
        Some(thread)
    }

    /// The required elements of `phrase` that the thread has not seen.
    pub(super) fn lacking(
        &self,
        graph: &Graph,
        thread: &Thread,
        phrase: usize,
    ) -> impl Iterator<Item = usize> {
        let elements = graph.phrases[phrase].elements.clone();
        elements.filter(|&e| graph.elements[e].required && self.find(thread, e).is_err())
    }

    /// Drops the thread's marks for the elements of `phrase`.
    pub(super) fn forget(&mut self, graph: &Graph, thread: &mut Thread, phrase: usize) {
        let (from, to) = self.places(graph, thread, phrase);
        if to - from == thread.seen.1 - thread.seen.0 {
            thread.seen = (0, 0);
        } else if from < to {
            self.unshare(thread);
            self.0.drain(thread.seen.0 + from..thread.seen.0 + to);
            thread.seen.1 = self.0.len();
        }
    }

    fn may_separate(&self, graph: &Graph, thread: &Thread, phrase: usize) -> bool {
        let (from, to) = self.places(graph, thread, phrase);
        let phrase = &graph.phrases[phrase];
        let elements = &graph.elements[phrase.elements.clone()];
        phrase.trailing || to - from < elements.len() || elements.iter().any(|e| e.repeats)
    }

    /// Where the marks for `phrase` start and end among the thread's.
    fn places(&self, graph: &Graph, thread: &Thread, phrase: usize) -> (usize, usize) {
        let elements = &graph.phrases[phrase].elements;
        let (Ok(from) | Err(from)) = self.find(thread, elements.start);
        let (Ok(to) | Err(to)) = self.find(thread, elements.end);
        (from, to)
    }

    fn find(&self, thread: &Thread, element: usize) -> Result<usize, usize> {
        (self.of(thread)).binary_search_by_key(&element, |mark| mark.element)
    }

    fn unshare(&mut self, thread: &mut Thread) {
        let start = self.0.len();
        self.0.extend_from_within(thread.seen.0..thread.seen.1);
        thread.seen = (start, self.0.len());
    }
}

/// The threads of one stack entry. Those that it only predicts are left out.
#[derive(Clone, Default)]
pub(super) struct Threads {
    pub(super) list: Vec<Thread>,
    pub(super) marks: Marks,
    pub(super) gap: Gap,
}
