//! The source keeps to the map in docs/architecture.md.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// Each module under `src/` by its path, as in `runtime::heap::store`, with its text less comments and tests.
fn modules() -> BTreeMap<String, String> {
    let mut modules = BTreeMap::new();
    let mut folders = vec![Path::new("src").to_owned()];
    while let Some(folder) = folders.pop() {
        for entry in folder.read_dir().unwrap() {
            let path = entry.unwrap().path();
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let stem = path.with_extension("");
                let words: Vec<_> = stem.iter().skip(1).map(|word| word.to_str().unwrap()).collect();
                let text = fs::read_to_string(&path).unwrap();
                let code = text.split("#[cfg(test)]\nmod tests").next().unwrap();
                let lines: Vec<_> = code.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
                modules.insert(words.join("::"), lines.join("\n"));
            }
        }
    }
    assert!(modules.len() > 100);
    modules
}

fn layer(module: &str) -> &str {
    module.split("::").next().unwrap()
}

/// The modules that a module names by a path from `crate` or `super`.
fn imports<'a>(module: &str, modules: &'a BTreeMap<String, String>) -> BTreeSet<&'a str> {
    let mut imported = BTreeSet::new();
    let is_in_path = |letter: char| letter.is_alphanumeric() || "_:".contains(letter);
    for path in modules[module].split(|letter| !is_in_path(letter)) {
        let mut words: Vec<&str> = match path.split_once("::") {
            Some(("crate", _)) if layer(module) == "cli" => vec!["cli"],
            Some(("crate", _)) => Vec::new(),
            Some(("super", _)) => module.strip_suffix("::mod").unwrap_or(module).split("::").collect(),
            _ => continue,
        };
        for word in path.split("::") {
            match word {
                "crate" => {}
                "super" => _ = words.pop(),
                _ => words.push(word),
            }
        }
        while !words.is_empty() {
            let name = words.join("::");
            if let Some((found, _)) = modules.get_key_value(&name).or(modules.get_key_value(&(name + "::mod"))) {
                imported.insert(found.as_str());
                break;
            }
            words.pop();
        }
    }
    imported.remove(module);
    imported
}

#[test]
fn each_folder_imports_exactly_what_the_map_says() {
    let map = fs::read_to_string("docs/architecture.md").unwrap();
    let mut documented: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
    for row in map.lines().skip_while(|line| !line.starts_with("| folder |")).skip(2) {
        let [_, folder, _, imported, _] = row.split('|').collect::<Vec<_>>()[..] else { break };
        let imported: BTreeSet<&str> = imported.split('`').skip(1).step_by(2).collect();
        assert!(imported.iter().all(|other| documented.contains_key(other)), "{folder} imports a later row");
        documented.insert(folder.trim().trim_matches(['`', '/']), imported);
    }

    let modules = modules();
    let mut actual: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
    for module in modules.keys().filter(|&module| module != "lib") {
        let others = imports(module, &modules).into_iter().map(layer).filter(|&other| other != layer(module));
        actual.entry(layer(module)).or_default().extend(others);
    }
    assert_eq!(documented.len(), actual.len());
    actual.retain(|folder, imported| documented.get(folder) != Some(imported));
    assert!(actual.is_empty(), "the map should have {actual:?}");
}

#[test]
fn no_files_import_each_other_in_a_cycle() {
    let modules = modules();
    let mut left: BTreeMap<&str, BTreeSet<&str>> =
        modules.keys().map(|module| (module.as_str(), imports(module, &modules))).collect();
    while let Some((&leaf, _)) = left.iter().find(|(_, imported)| imported.is_empty()) {
        left.remove(leaf);
        for imported in left.values_mut() {
            imported.remove(leaf);
        }
    }
    while let Some(&root) = left.keys().find(|&module| left.values().all(|imported| !imported.contains(module))) {
        left.remove(root);
    }
    assert!(left.is_empty(), "these are on cycles: {left:?}");
}

#[test]
fn only_languages_and_the_commands_defaults_name_a_language() {
    for (module, code) in modules() {
        if layer(&module) == "languages" || module == "session::plans" || module.starts_with("cli::commands") {
            continue;
        }
        for language in kapsi::Language::ALL {
            assert!(!code.contains(&format!("Language::{language:?}")), "{module} names {language}");
        }
    }
}
