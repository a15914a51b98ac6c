//! The two ways to time a build.

use std::time::{Duration, Instant};

use crate::Result;

#[derive(Clone, Copy)]
pub enum Clock {
    /// How long the user waits.
    Wall,
    /// The work of all cores together.
    Cpu,
}

impl Clock {
    /// Times work that is done by child processes.
    pub fn time(self, work: impl FnOnce() -> Result<()>) -> Result<Duration> {
        match self {
            Self::Wall => {
                let start = Instant::now();
                work()?;
                Ok(start.elapsed())
            }
            Self::Cpu => {
                let before = cpu_time_of_children()?;
                work()?;
                Ok(cpu_time_of_children()? - before)
            }
        }
    }
}

#[cfg(unix)]
fn cpu_time_of_children() -> Result<Duration> {
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;

    let usage = getrusage(UsageWho::RUSAGE_CHILDREN)?;
    let microseconds = (usage.user_time() + usage.system_time()).num_microseconds();
    Ok(Duration::from_micros(microseconds.try_into()?))
}

#[cfg(not(unix))]
fn cpu_time_of_children() -> Result<Duration> {
    Err("CPU time is measured only on Unix".into())
}
