//! What ASAP and the pollock model accept, and how it is read.
