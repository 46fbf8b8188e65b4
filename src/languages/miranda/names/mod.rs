//! What each name means: which files a script includes, what their top levels hold, and where each variable is bound.

pub mod includes;
pub mod scopes;
pub mod top_level;
