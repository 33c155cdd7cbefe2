//! Generates the TypeScript side of the wire types, and fails if the committed file differs.
//! `UPDATE_WIRE=1 cargo test --test wire` rewrites it.

use std::collections::BTreeMap;

use sommerfeld_engine::{Context, Reply, Request, Session};
use ts_rs::{Config, TS, TypeVisitor};

#[derive(Default)]
struct Declarations(BTreeMap<String, String>);

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        let config = Config::default();
        if T::output_path().is_some() {
            match self.0.insert(T::ident(&config), T::decl(&config)) {
                Some(known) => assert_eq!(known, T::decl(&config), "two types have one name"),
                None => T::visit_dependencies(self),
            }
        }
    }
}

#[test]
fn typescript_wire_types_match_the_rust_ones() {
    let mut declarations = Declarations::default();
    declarations.visit::<Request>();
    declarations.visit::<Reply>();
    let lines =
        declarations.0.values().map(|declaration| format!("\nexport {}\n", declaration.replace(" \n", "\n")));
    let generated = "// Generated from the Rust types by crates/engine/tests/wire.rs. Do not edit.\n"
        .to_owned()
        + &lines.collect::<String>();

    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../ts/src/backend/wire.ts");
    if std::env::var_os("UPDATE_WIRE").is_some() {
        std::fs::write(path, &generated).unwrap();
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), generated, "run UPDATE_WIRE=1 cargo test --test wire");
}

#[test]
fn a_malformed_request_gets_a_failure_as_its_reply() {
    let reply =
        String::from_utf8_lossy(&Session::default().run(&Context::detached(), &[0xc1, 0x00])).into_owned();
    assert!(reply.contains("failed") && reply.contains("internal"));
}
