//! The places of a program that errors and profiles can name. The guard `Tick` has the number of one.

use crate::base::span::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SiteKind {
    Application,
    /// A run of so many λs that has no name.
    Lambda(u32),
    /// A definition with so many parameters, which may be none.
    Definition(u32),
}

impl SiteKind {
    pub fn parameters(self) -> u32 {
        match self {
            Self::Application => 0,
            Self::Lambda(parameters) | Self::Definition(parameters) => parameters,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Site {
    pub kind: SiteKind,
    pub span: Span,
    /// The index of the innermost definition that it is in.
    pub owner: usize,
}

/// A definition, or a function that a `let` or `where` names.
pub struct SiteOwner {
    pub name: String,
    pub span: Span,
    pub is_built_in: bool,
    /// Whether it is built in under a name that a program cannot use.
    pub is_private: bool,
}

pub struct Sites {
    pub sites: Vec<Site>,
    pub owners: Vec<SiteOwner>,
}

impl Sites {
    /// The owner of what is in no definition.
    pub const TOP_LEVEL: usize = 0;

    pub fn new() -> Self {
        let top_level =
            SiteOwner { name: "(top level)".into(), span: Span::NOWHERE, is_built_in: false, is_private: false };
        Self { sites: Vec::new(), owners: vec![top_level] }
    }

    pub fn add(&mut self, site: Site) -> u32 {
        self.sites.push(site);
        self.sites.len() as u32 - 1
    }

    pub fn add_definition(&mut self, owner: SiteOwner, parameters: u32) -> u32 {
        let site = Site { kind: SiteKind::Definition(parameters), span: owner.span, owner: self.owners.len() };
        self.owners.push(owner);
        self.add(site)
    }

    pub fn get(&self, site: u32) -> Site {
        self.sites[site as usize]
    }

    pub fn owner(&self, site: u32) -> &SiteOwner {
        &self.owners[self.get(site).owner]
    }

    pub fn bytes(&self) -> usize {
        2 * (self.sites.len() * size_of::<Site>() + self.owners.len() * size_of::<SiteOwner>())
    }
}
