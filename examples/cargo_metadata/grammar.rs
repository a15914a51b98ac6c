//! What `cargo metadata --format-version 1` prints: wide records, many of their keys optional.
//!
//! Cargo adds keys over time, so each phrase ends in `Other*`, which takes any key but its own.
//! That includes the free-form `metadata` tables.

use std::borrow::Cow;
use std::collections::BTreeMap;

use perm_lr::perm_grammar;

pub type Text<'a> = Cow<'a, str>;

#[derive(Debug, PartialEq)]
pub struct Metadata<'a> {
    pub packages: Vec<Package<'a>>,
    pub workspace_members: Vec<Text<'a>>,
    pub workspace_default_members: Option<Vec<Text<'a>>>,
    /// `None` under `--no-deps`.
    pub resolve: Option<Resolve<'a>>,
    pub target_directory: Text<'a>,
    pub build_directory: Option<Text<'a>>,
    pub workspace_root: Text<'a>,
}

#[derive(Debug, PartialEq)]
pub struct Package<'a> {
    pub name: Text<'a>,
    pub version: Text<'a>,
    pub id: Text<'a>,
    pub license: Option<Text<'a>>,
    pub license_file: Option<Text<'a>>,
    pub description: Option<Text<'a>>,
    pub source: Option<Text<'a>>,
    pub dependencies: Vec<Dependency<'a>>,
    pub targets: Vec<Target<'a>>,
    pub features: BTreeMap<Text<'a>, Vec<Text<'a>>>,
    pub manifest_path: Text<'a>,
    /// The registries that it may go to; `None` for any.
    pub publish: Option<Vec<Text<'a>>>,
    pub authors: Vec<Text<'a>>,
    pub categories: Vec<Text<'a>>,
    pub keywords: Vec<Text<'a>>,
    pub readme: Option<Text<'a>>,
    pub repository: Option<Text<'a>>,
    pub homepage: Option<Text<'a>>,
    pub documentation: Option<Text<'a>>,
    pub edition: Text<'a>,
    pub links: Option<Text<'a>>,
    pub default_run: Option<Text<'a>>,
    pub rust_version: Option<Text<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct Dependency<'a> {
    pub name: Text<'a>,
    pub source: Option<Text<'a>>,
    pub req: Text<'a>,
    pub kind: Kind,
    pub rename: Option<Text<'a>>,
    pub optional: bool,
    pub uses_default_features: bool,
    pub features: Vec<Text<'a>>,
    pub target: Option<Text<'a>>,
    pub registry: Option<Text<'a>>,
    pub path: Option<Text<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Normal,
    Dev,
    Build,
}

#[derive(Debug, PartialEq)]
pub struct Target<'a> {
    pub kind: Vec<Text<'a>>,
    pub crate_types: Vec<Text<'a>>,
    pub name: Text<'a>,
    pub src_path: Text<'a>,
    pub edition: Text<'a>,
    pub required_features: Vec<Text<'a>>,
    pub doc: bool,
    pub doctest: bool,
    pub test: bool,
}

#[derive(Debug, PartialEq)]
pub struct Resolve<'a> {
    pub nodes: Vec<Node<'a>>,
    pub root: Option<Text<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct Node<'a> {
    pub id: Text<'a>,
    pub dependencies: Vec<Text<'a>>,
    pub deps: Vec<Edge<'a>>,
    pub features: Vec<Text<'a>>,
}

#[derive(Debug, PartialEq)]
pub struct Edge<'a> {
    pub name: Text<'a>,
    pub pkg: Text<'a>,
    /// Each with the platform that it is limited to.
    pub dep_kinds: Vec<(Kind, Option<Text<'a>>)>,
}

perm_grammar! {
    pub grammar metadata;

    import perm_lr::json::*;

    rule Metadata -> Metadata<'input> {
        "{" <<
            packages:Member["packages"q, Array[Package]]
            || workspace_members:Member["workspace_members"q, Array[Text]]
            || workspace_default_members:Member["workspace_default_members"q, Array[Text]]?
            || resolve:Member["resolve"q, Nullable[Resolve]]
            || target_directory:Member["target_directory"q, Text]
            || build_directory:Member["build_directory"q, Text]?
            || Member["version"q, "1"]
            || workspace_root:Member["workspace_root"q, Text]
            || Other*
        >> % "," "}" => Metadata {
            packages, workspace_members, workspace_default_members, resolve, target_directory,
            build_directory, workspace_root,
        },
    }

    rule Package -> Package<'input> {
        "{" <<
            name:Member["name"q, Text]
            || version:Member["version"q, Text]
            || id:Member["id"q, Text]
            // These may be absent or null, which the action flattens into one `None`.
            || license:Member["license"q, Nullable[Text]]?
            || license_file:Member["license_file"q, Nullable[Text]]?
            || description:Member["description"q, Nullable[Text]]?
            || source:Member["source"q, Nullable[Text]]?
            || dependencies:Member["dependencies"q, Array[Dependency]]
            || targets:Member["targets"q, Array[Target]]
            || features:Member["features"q, Map[Array[Text]]]
            || manifest_path:Member["manifest_path"q, Text]
            || publish:Member["publish"q, Nullable[Array[Text]]]?
            || authors:Member["authors"q, Array[Text]]
            || categories:Member["categories"q, Array[Text]]
            || keywords:Member["keywords"q, Array[Text]]
            || readme:Member["readme"q, Nullable[Text]]?
            || repository:Member["repository"q, Nullable[Text]]?
            || homepage:Member["homepage"q, Nullable[Text]]?
            || documentation:Member["documentation"q, Nullable[Text]]?
            || edition:Member["edition"q, Text]
            || links:Member["links"q, Nullable[Text]]?
            || default_run:Member["default_run"q, Nullable[Text]]?
            || rust_version:Member["rust_version"q, Nullable[Text]]?
            || Other*
        >> % "," "}" => Package {
            name, version, id, dependencies, targets, manifest_path, authors, categories, keywords,
            edition,
            features: BTreeMap::from_iter(features),
            license: license.flatten(),
            license_file: license_file.flatten(),
            description: description.flatten(),
            source: source.flatten(),
            publish: publish.flatten(),
            readme: readme.flatten(),
            repository: repository.flatten(),
            homepage: homepage.flatten(),
            documentation: documentation.flatten(),
            links: links.flatten(),
            default_run: default_run.flatten(),
            rust_version: rust_version.flatten(),
        },
    }

    rule Dependency -> Dependency<'input> {
        "{" <<
            name:Member["name"q, Text]
            || source:Member["source"q, Nullable[Text]]
            || req:Member["req"q, Text]
            || kind:Member["kind"q, Kind]
            || rename:Member["rename"q, Nullable[Text]]
            || optional:Member["optional"q, Bool]
            || uses_default_features:Member["uses_default_features"q, Bool]
            || features:Member["features"q, Array[Text]]
            || target:Member["target"q, Nullable[Text]]
            || registry:Member["registry"q, Nullable[Text]]
            || path:Member["path"q, Text]?
            || Other*
        >> % "," "}" => Dependency {
            name, source, req, kind, rename, optional, uses_default_features, features, target,
            registry, path,
        },
    }

    rule Kind -> Kind { "null" => Kind::Normal, "dev"q => Kind::Dev, "build"q => Kind::Build }

    rule Target -> Target<'input> {
        "{" <<
            kind:Member["kind"q, Array[Text]]
            || crate_types:Member["crate_types"q, Array[Text]]
            || name:Member["name"q, Text]
            || src_path:Member["src_path"q, Text]
            || edition:Member["edition"q, Text]
            || required_features:Member["required-features"q, Array[Text]]?
            || doc:Member["doc"q, Bool]
            || doctest:Member["doctest"q, Bool]
            || test:Member["test"q, Bool]
            || Other*
        >> % "," "}" => Target {
            kind, crate_types, name, src_path, edition, doc, doctest, test,
            required_features: required_features.unwrap_or_default(),
        },
    }

    rule Resolve -> Resolve<'input> {
        "{" <<
            nodes:Member["nodes"q, Array[Node]]
            || root:Member["root"q, Nullable[Text]]
            || Other*
        >> % "," "}" => Resolve { nodes, root },
    }

    rule Node -> Node<'input> {
        "{" <<
            id:Member["id"q, Text]
            || dependencies:Member["dependencies"q, Array[Text]]
            || deps:Member["deps"q, Array[Edge]]
            || features:Member["features"q, Array[Text]]
            || Other*
        >> % "," "}" => Node { id, dependencies, deps, features },
    }

    rule Edge -> Edge<'input> {
        "{" <<
            name:Member["name"q, Text]
            || pkg:Member["pkg"q, Text]
            || dep_kinds:Member["dep_kinds"q, Array[EdgeKind]]
            || Other*
        >> % "," "}" => Edge { name, pkg, dep_kinds },
    }

    rule EdgeKind -> (Kind, Option<Text<'input>>) {
        "{" <<
            kind:Member["kind"q, Kind]
            || target:Member["target"q, Nullable[Text]]
            || Other*
        >> % "," "}" => (kind, target),
    }
}
