//! What every module of the site needs of its worker. The engine compiles this file into each chapter's module too.

use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = tszooPanic)]
    fn tell_of_panic(message: &str);
}

/// A panic ends in a trap that says nothing, so its message goes ahead of it.
#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| tell_of_panic(&panic.to_string())));
}
