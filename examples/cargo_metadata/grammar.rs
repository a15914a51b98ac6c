//! What `cargo metadata --format-version 1` prints: wide records, many of their keys optional.
//!
//! Cargo adds keys over time, so each phrase ends in `Unknown*`, which takes any key but its own.
//! That includes the free-form `metadata` tables.

use std::borrow::Cow;
use std::collections::BTreeMap;

use perm_lr::perm_grammar;

use super::json_text;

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

    skip r"[ \t\r\n]+";
    token String = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    token Number = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    rule Metadata -> Metadata<'input> {
        "{" <<
            "packages"q ":" packages:List[Package]
            || "workspace_members"q ":" workspace_members:List[Text]
            || ("workspace_default_members"q ":" workspace_default_members:List[Text])?
            || "resolve"q ":" resolve:Nullable[Resolve]
            || "target_directory"q ":" target_directory:Text
            || ("build_directory"q ":" build_directory:Text)?
            || "version"q ":" "1"
            || "workspace_root"q ":" workspace_root:Text
            || Unknown*
        >> % "," "}" => Metadata {
            packages, workspace_members, workspace_default_members, resolve, target_directory,
            build_directory, workspace_root,
        },
    }

    rule Package -> Package<'input> {
        "{" <<
            "name"q ":" name:Text
            || "version"q ":" version:Text
            || "id"q ":" id:Text
            // These may be absent or null, which the action flattens into one `None`.
            || ("license"q ":" license:Nullable[Text])?
            || ("license_file"q ":" license_file:Nullable[Text])?
            || ("description"q ":" description:Nullable[Text])?
            || ("source"q ":" source:Nullable[Text])?
            || "dependencies"q ":" dependencies:List[Dependency]
            || "targets"q ":" targets:List[Target]
            || "features"q ":" "{" features:Feature* % "," "}"
            || "manifest_path"q ":" manifest_path:Text
            || ("publish"q ":" publish:Nullable[List[Text]])?
            || "authors"q ":" authors:List[Text]
            || "categories"q ":" categories:List[Text]
            || "keywords"q ":" keywords:List[Text]
            || ("readme"q ":" readme:Nullable[Text])?
            || ("repository"q ":" repository:Nullable[Text])?
            || ("homepage"q ":" homepage:Nullable[Text])?
            || ("documentation"q ":" documentation:Nullable[Text])?
            || "edition"q ":" edition:Text
            || ("links"q ":" links:Nullable[Text])?
            || ("default_run"q ":" default_run:Nullable[Text])?
            || ("rust_version"q ":" rust_version:Nullable[Text])?
            || Unknown*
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

    rule Feature -> (Text<'input>, Vec<Text<'input>>) {
        name:Text ":" enables:List[Text] => (name, enables),
    }

    rule Dependency -> Dependency<'input> {
        "{" <<
            "name"q ":" name:Text
            || "source"q ":" source:Nullable[Text]
            || "req"q ":" req:Text
            || "kind"q ":" kind:Kind
            || "rename"q ":" rename:Nullable[Text]
            || "optional"q ":" optional:Bool
            || "uses_default_features"q ":" uses_default_features:Bool
            || "features"q ":" features:List[Text]
            || "target"q ":" target:Nullable[Text]
            || "registry"q ":" registry:Nullable[Text]
            || ("path"q ":" path:Text)?
            || Unknown*
        >> % "," "}" => Dependency {
            name, source, req, kind, rename, optional, uses_default_features, features, target,
            registry, path,
        },
    }

    rule Kind -> Kind { "null" => Kind::Normal, "dev"q => Kind::Dev, "build"q => Kind::Build }

    rule Target -> Target<'input> {
        "{" <<
            "kind"q ":" kind:List[Text]
            || "crate_types"q ":" crate_types:List[Text]
            || "name"q ":" name:Text
            || "src_path"q ":" src_path:Text
            || "edition"q ":" edition:Text
            || ("required-features"q ":" required_features:List[Text])?
            || "doc"q ":" doc:Bool
            || "doctest"q ":" doctest:Bool
            || "test"q ":" test:Bool
            || Unknown*
        >> % "," "}" => Target {
            kind, crate_types, name, src_path, edition, doc, doctest, test,
            required_features: required_features.unwrap_or_default(),
        },
    }

    rule Resolve -> Resolve<'input> {
        "{" << "nodes"q ":" nodes:List[Node] || "root"q ":" root:Nullable[Text] || Unknown* >> % ","
        "}" => Resolve { nodes, root },
    }

    rule Node -> Node<'input> {
        "{" <<
            "id"q ":" id:Text
            || "dependencies"q ":" dependencies:List[Text]
            || "deps"q ":" deps:List[Edge]
            || "features"q ":" features:List[Text]
            || Unknown*
        >> % "," "}" => Node { id, dependencies, deps, features },
    }

    rule Edge -> Edge<'input> {
        "{" <<
            "name"q ":" name:Text
            || "pkg"q ":" pkg:Text
            || "dep_kinds"q ":" dep_kinds:List[EdgeKind]
            || Unknown*
        >> % "," "}" => Edge { name, pkg, dep_kinds },
    }

    rule EdgeKind -> (Kind, Option<Text<'input>>) {
        "{" << "kind"q ":" kind:Kind || "target"q ":" target:Nullable[Text] || Unknown* >> % "," "}"
            => (kind, target),
    }

    rule Unknown { String ":" Ignored }

    // It builds nothing, so the default `#[max_depth]` is safe.
    rule Ignored {
        "null", "true", "false", Number, String,
        "[" Ignored* % "," "]",
        "{" (String ":" Ignored)* % "," "}",
    }

    rule List[T] -> Vec<T> { "[" items:T* % "," "]" => items }
    rule Nullable[T] -> Option<T> { "null" => None, value:T => Some(value) }
    rule Text -> Text<'input> { token:String => json_text::string(token)? }
    rule Bool -> bool { "true" => true, "false" => false }
}
