//! What the writer of each format does.

use std::io::{self, Write};

use crate::order::queued::QueuedOrder;

pub trait Export {
    fn add(&mut self, order: &QueuedOrder) -> io::Result<()>;
    fn finish(self: Box<Self>) -> io::Result<()>;
}

pub type Out<'a> = &'a mut (dyn Write + Send);
