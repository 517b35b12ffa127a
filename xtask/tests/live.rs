//! Live figures, with and without Rust's target for WebAssembly.

mod fixture;

use std::collections::BTreeSet;
use std::fs;

use fixture::{CHAPTER, Fixture};
use regex::Regex;
use xtask_setup::workspace;

const LIVE: &str = r#"# Sales

```rust
use tszoo::prelude::*;

fn tail(months: usize) -> Series {
    zoo::airline().tail(months)
}

fn for_this_computer_only() -> Network {
    Network::mlp()
}
```

```rust,live
use tszoo::plot::Controls;

fn latest(controls: &mut Controls) -> tszoo::Result<Figure> {
    Ok(tail(controls.slider("Months", 12..=48, 24)?).plot())
}

Controls::new().draw(latest)?
```

![A rising line.](../../figures/sales/latest.svg)
The latest months.
"#;

fn book() -> Fixture {
    let book = Fixture::new();
    book.write(CHAPTER, LIVE);
    book
}

#[test]
fn a_live_block_gives_a_still_figure_and_a_notebook() {
    let book = book();
    book.passes("figures");
    assert!(book.read("figures/sales/latest.svg").contains("1960"));
    book.passes("notebooks");
    assert!(
        book.read("notebooks/sales.ipynb")
            .contains("Controls::new().draw(latest)?.evcxr_display();")
    );
}

#[test]
fn a_faulty_live_block_names_its_line() {
    for (old, new, parts) in [
        (
            "Controls::new().draw(latest)?",
            "tail(9).plot()",
            ["sales.md:15", "a live block ends with"],
        ),
        ("12..=48, 24", "12..=48, 6", ["sales.md:22", "6 is no value of `Months`"]),
    ] {
        let book = book();
        book.edit(CHAPTER, old, new);
        book.fails("figures", &parts);
    }
}

#[test]
#[ignore = "it needs the target wasm32-unknown-unknown"]
fn a_module_takes_only_the_items_that_its_figures_use() {
    let book = book();
    book.passes("preview sales");
    assert!(book.read("target/preview/sales/sales.html").contains("data-module=\"sales\""));
    assert!(book.path("target/preview/sales/live/modules/sales_bg.wasm").exists());
    book.edit(
        CHAPTER,
        "    zoo::airline()",
        "    let _ = for_this_computer_only();\n    zoo::airline()",
    );
    book.fails("preview sales", &["book/src/sales.md:11", "do not compile for the browser"]);
}

#[cfg(unix)]
#[test]
fn without_the_target_the_figures_are_still_and_nothing_is_published() {
    use std::os::unix::fs::PermissionsExt;

    let mut book = book();
    let path = std::env::var("PATH").unwrap();
    for tool in ["rustc", "rustup"] {
        let script = format!(
            "#!/bin/sh\ncase \"$*\" in *wasm32*) exit 1;; esac\nPATH='{path}' exec {tool} \"$@\"\n"
        );
        book.write(&format!("bin/{tool}"), &script);
        fs::set_permissions(book.path(&format!("bin/{tool}")), fs::Permissions::from_mode(0o755))
            .unwrap();
    }
    book.search_path = Some(format!("{}:{path}", book.path("bin").display()));
    let advice = "rustup target add wasm32-unknown-unknown";
    assert!(book.passes("book").contains(advice));
    let page = book.read("target/book/sales.html");
    assert!(page.contains("figures/sales/latest.svg") && !page.contains("data-controls"));
    book.fails("book --site-url https://example.org/book", &[advice]);
}

/// Otherwise the browser might compute something else than the page shows.
#[test]
fn the_browser_has_the_same_versions_of_the_librarys_dependencies() {
    let package = Regex::new(r#"name = "(.*)"\s+version = "(.*)""#).unwrap();
    let [main, web] = ["Cargo.lock", "bindings/web/Cargo.lock"].map(|file| {
        let lock = fs::read_to_string(workspace().join(file)).unwrap();
        let all = package.captures_iter(&lock).map(|found| found.extract().1.map(String::from));
        all.collect::<BTreeSet<[String; 2]>>()
    });
    let is_shared = |[name, _]: &&[String; 2]| main.iter().any(|[other, _]| other == name);
    let apart = Vec::from_iter(web.difference(&main).filter(is_shared));
    assert!(apart.is_empty() && web.intersection(&main).count() > 50, "{apart:?}");
}
