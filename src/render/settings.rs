//! How messages name the settings that they suggest. The library does not know whether its caller has flags or menus.

/// A setting that a message mentions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting<'a> {
    /// Such as `max-steps`, `lang` or `no-prelude`.
    pub name: &'a str,
    /// The value that is suggested for it, such as `lambda`; or for a limit that was reached, the value that it had.
    pub value: Option<&'a str>,
}

/// The caller's words for each setting, which are empty if it has no such setting.
///
/// A template is one of our own texts, never a user's, in which `{name}` and `{name value}` stand for settings.
#[derive(Clone, Copy)]
pub struct SettingNames(pub fn(Setting) -> String);

impl Default for SettingNames {
    fn default() -> Self {
        Self(|Setting { name, value }| match value {
            Some(value) => format!("the setting `{name} = {value}`"),
            None => format!("the setting `{name}`"),
        })
    }
}

impl SettingNames {
    /// Fills a template that is of no use to a caller that lacks one of its settings, and then gives nothing.
    pub fn advice(self, mut template: &str) -> Option<String> {
        let mut filled = String::new();
        while let Some((before, rest)) = template.split_once('{')
            && let Some((setting, after)) = rest.split_once('}')
        {
            let words = self.0(match setting.split_once(' ') {
                Some((name, value)) => Setting { name, value: Some(value) },
                None => Setting { name: setting, value: None },
            });
            if words.is_empty() {
                return None;
            }
            filled = filled + before + &words;
            template = after;
        }
        Some(filled + template)
    }

    /// Fills a template that has to be said, if need be in the library's own words.
    pub fn fill(self, template: &str) -> String {
        self.advice(template).unwrap_or_else(|| Self::default().fill(template))
    }
}
