//! How messages name the settings that they suggest. The library does not know whether its caller has flags or menus.

/// A setting that a message mentions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting<'a> {
    /// Such as `max-steps`, `lang` or `no-prelude`.
    pub name: &'a str,
    /// The value that is suggested for it, such as `lambda`.
    pub value: Option<&'a str>,
}

#[derive(Clone, Copy)]
pub struct Naming(pub fn(Setting) -> String);

impl Default for Naming {
    fn default() -> Self {
        Self(|Setting { name, value }| match value {
            Some(value) => format!("the setting `{name} = {value}`"),
            None => format!("the setting `{name}`"),
        })
    }
}

impl Naming {
    pub fn of(self, name: &str) -> String {
        self.0(Setting { name, value: None })
    }

    /// One of our own texts, with words for each `{name}` and `{name value}` in it.
    pub fn fill(self, mut text: &str) -> String {
        let mut filled = String::new();
        while let Some((before, rest)) = text.split_once('{')
            && let Some((setting, after)) = rest.split_once('}')
        {
            let setting = match setting.split_once(' ') {
                Some((name, value)) => Setting { name, value: Some(value) },
                None => Setting { name: setting, value: None },
            };
            filled.push_str(before);
            filled.push_str(&self.0(setting));
            text = after;
        }
        filled + text
    }
}
