//! Holds the code to its architecture: which file may import which, and where a type's methods are.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Item, UseTree, Visibility};

use crate::manual::{first_column, read};
use crate::site::*;

/// Names parted by `::`. A module's path starts below the crate, so `lib.rs` has the empty one.
type ItemPath = Vec<String>;

/// One source file, without its tests.
#[derive(Default)]
struct Module {
    defined: BTreeSet<String>,
    /// What each `use` brings in, by the name that it has here.
    imported: BTreeMap<String, ItemPath>,
    /// The paths that its code uses. Passing an item on by `pub use` is no use of it.
    used: BTreeSet<ItemPath>,
    /// The types that it gives methods to.
    extended: Vec<ItemPath>,
}

impl Module {
    fn parse(text: &str) -> Self {
        let mut module = Self::default();
        for item in syn::parse_file(text).unwrap().items {
            let tokens = item.to_token_stream();
            if tokens.to_string().starts_with("# [cfg (test)]") {
                continue;
            }
            match item {
                Item::Use(import) => {
                    module.import(&import.tree, Vec::new(), matches!(import.vis, Visibility::Inherited));
                    continue;
                }
                Item::Mod(child) if child.content.is_none() => continue,
                Item::Impl(block) if block.trait_.is_none() => {
                    module.extended.extend(paths_in(block.self_ty.to_token_stream()).into_iter().next());
                }
                Item::Macro(call) if call.ident.is_none() => {
                    let words: Vec<_> = call.mac.tokens.into_iter().map(|token| token.to_string()).collect();
                    module.defined.extend(
                        words
                            .windows(2)
                            .filter(|two| ["struct", "enum"].contains(&two[0].as_str()))
                            .map(|two| two[1].clone()),
                    );
                }
                other => module.defined.extend(name_of(&other)),
            }
            module.used.extend(paths_in(tokens));
        }
        module
    }

    fn import(&mut self, tree: &UseTree, mut path: ItemPath, is_private: bool) {
        let (original, alias) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.import(&step.tree, path, is_private);
            }
            UseTree::Group(group) => {
                for branch in &group.items {
                    self.import(branch, path.clone(), is_private);
                }
                return;
            }
            UseTree::Glob(_) => panic!("`use {}::*` hides what is imported", path.join("::")),
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(rename) => (&rename.ident, Some(rename.rename.to_string())),
        };
        if original != "self" {
            path.push(original.to_string());
        }
        if is_private {
            self.used.insert(path.clone());
        }
        self.imported.insert(alias.unwrap_or(path[path.len() - 1].clone()), path);
    }
}

fn name_of(item: &Item) -> Option<String> {
    let name = match item {
        Item::Const(item) => &item.ident,
        Item::Enum(item) => &item.ident,
        Item::Fn(item) => &item.sig.ident,
        Item::Macro(item) => item.ident.as_ref()?,
        Item::Mod(item) => &item.ident,
        Item::Static(item) => &item.ident,
        Item::Struct(item) => &item.ident,
        Item::Trait(item) => &item.ident,
        Item::Type(item) => &item.ident,
        _ => return None,
    };
    Some(name.to_string())
}

/// It goes by tokens, so that it also sees into macros. Fields and methods are passed over.
fn paths_in(tokens: TokenStream) -> Vec<ItemPath> {
    let mut paths: Vec<ItemPath> = Vec::new();
    let mut signs_before = String::new();
    for token in tokens {
        match token {
            TokenTree::Punct(sign) => {
                signs_before.push(sign.as_char());
                continue;
            }
            TokenTree::Ident(name) if signs_before == "::" => {
                if let Some(path) = paths.last_mut() {
                    path.push(name.to_string());
                }
            }
            TokenTree::Ident(name) if signs_before != "." => paths.push(vec![name.to_string()]),
            TokenTree::Group(group) => paths.extend(paths_in(group.stream())),
            _ => {}
        }
        signs_before.clear();
    }
    paths
}

struct Crate(BTreeMap<ItemPath, Module>);

impl Crate {
    fn ours() -> Self {
        let root = project_file("src");
        let mut modules = BTreeMap::new();
        for file in files_below(&root).iter().filter(|file| file.extension().unwrap() == "rs") {
            let stem = file.strip_prefix(&root).unwrap().with_extension("");
            let mut path: ItemPath = stem.iter().map(|part| part.to_str().unwrap().into()).collect();
            path.retain(|part| part != "mod" && part != "lib");
            if path != ["main"] && !path.contains(&"tests".into()) {
                modules.insert(path, Module::parse(&fs::read_to_string(file).unwrap()));
            }
        }
        Self(modules)
    }

    /// The module that defines what `path` means in `from`; `None` for a module or another crate's item.
    fn home_of(&self, from: &[String], path: &[String]) -> Option<ItemPath> {
        let (first, rest) = path.split_first()?;
        let module = &self.0[from];
        let child = [from, &path[..1]].concat();
        match first.as_str() {
            "crate" => self.home_of(&[], rest),
            "super" => self.home_of(&from[..from.len() - 1], rest),
            _ if !rest.is_empty() && self.0.contains_key(&child) => self.home_of(&child, rest),
            _ if module.defined.contains(first) => Some(from.to_vec()),
            _ => {
                let import = module.imported.get(first).filter(|import| **import != path[..1])?;
                self.home_of(from, &[import, rest].concat())
            }
        }
    }

    fn imports_of(&self, from: &ItemPath) -> BTreeSet<ItemPath> {
        let homes = self.0[from].used.iter().filter_map(|path| self.home_of(from, path));
        homes.filter(|home| home != from).collect()
    }

    /// Each import that leads back to its own file.
    fn circular_imports(&self) -> Vec<String> {
        let imports: BTreeMap<_, _> = self.0.keys().map(|module| (module, self.imports_of(module))).collect();
        let leads_to = |start: &ItemPath, goal: &ItemPath| {
            let mut reached = BTreeSet::new();
            let mut to_visit = vec![start];
            while let Some(module) = to_visit.pop() {
                if reached.insert(module) {
                    to_visit.extend(&imports[module]);
                }
            }
            reached.contains(goal)
        };
        let all = imports.iter().flat_map(|(&from, used)| used.iter().map(move |to| (from, to)));
        let circular = all.filter(|(from, to)| leads_to(to, from));
        circular.map(|(from, to)| format!("{} -> {}", from.join("::"), to.join("::"))).collect()
    }

    fn methods_away_from_their_type(&self) -> Vec<String> {
        let all = self.0.iter().flat_map(|(at, module)| module.extended.iter().map(move |name| (at, name)));
        let strays = all.filter(|(at, name)| self.home_of(at, name).as_ref() != Some(at));
        strays.map(|(at, name)| format!("{} in {}", name.join("::"), at.join("::"))).collect()
    }

    /// The functions of `rooms` that a module names, other than through a re-export elsewhere.
    fn calls_into(&self, from: &ItemPath, rooms: &[&str]) -> Vec<String> {
        let module = &self.0[from];
        let in_full = |path: &ItemPath| match module.imported.get(&path[0]) {
            Some(import) => [import, &path[1..]].concat(),
            None => path.clone(),
        };
        let paths = module.used.iter().map(in_full);
        let inside =
            paths.filter(|path| path.len() > 2 && path[0] == "crate" && rooms.contains(&path[1].as_str()));
        let functions = inside
            .filter(|path| !path.concat().contains(char::is_uppercase) && self.home_of(from, path).is_some());
        functions.map(|path| path.join("::")).collect()
    }
}

#[test]
fn imports_point_down_the_list_of_modules() {
    let layers = first_column(&read("docs/architecture.md"), "module");
    let code = Crate::ours();
    let depth = |module: &ItemPath| {
        let listed = layers.iter().position(|layer| *layer == module[0]);
        listed.unwrap_or_else(|| panic!("{} is not in the list of modules", module[0]))
    };
    for module in code.0.keys().filter(|module| !module.is_empty()) {
        for used in code.imports_of(module) {
            assert!(!used.is_empty() && depth(&used) >= depth(module), "{module:?} uses {used:?}");
        }
    }
    assert!(layers.iter().all(|layer| code.0.contains_key(std::slice::from_ref(layer))), "{layers:?}");
}

#[test]
fn commands_and_pages_go_through_the_desk() {
    let code = Crate::ours();
    let calls_of = |room: &str| -> Vec<_> {
        let modules = code.0.keys().filter(|module| module.first().is_some_and(|first| first == room));
        modules.flat_map(|module| code.calls_into(module, &["store", "intake", "fulfilment"])).collect()
    };
    assert_eq!([calls_of("cli"), calls_of("web")].concat(), [""; 0]);
    assert!(calls_of("desk").contains(&"crate::store::orders::get".into()));
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let circular = Crate::ours().circular_imports();
    assert!(circular.is_empty(), "{circular:#?}");
}

#[test]
fn a_types_methods_are_in_its_own_file() {
    let strays = Crate::ours().methods_away_from_their_type();
    assert!(strays.is_empty(), "{strays:#?}");
}

#[test]
fn a_circle_or_a_stray_method_is_found_through_a_re_export() {
    let files = [
        (vec![], "mod a; mod b; pub use a::A;"),
        (vec!["a".into()], "pub struct A; fn f() { vec![crate::b::make()]; }"),
        (vec!["b".into()], "use super::A; pub fn make() {} impl A {}"),
    ];
    let code = Crate(files.into_iter().map(|(path, text)| (path, Module::parse(text))).collect());
    assert_eq!(code.circular_imports(), ["a -> b", "b -> a"]);
    assert_eq!(code.methods_away_from_their_type(), ["A in b"]);
}
