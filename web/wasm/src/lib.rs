//! The compiler and the VM as a WebAssembly module: [`cmc::Playground`], as JavaScript calls it.

use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Toolchain(cmc::Playground);

#[wasm_bindgen]
impl Toolchain {
    pub fn create() -> Toolchain {
        // Without this a panic would be a bare trap, as running out of memory is.
        std::panic::set_hook(Box::new(|panic| wasm_bindgen::throw_str(&panic.to_string())));
        Toolchain(cmc::Playground::default())
    }

    pub fn answer(&mut self, request: &str) -> Result<String, JsError> {
        self.0.answer(request).map_err(|mistake| JsError::new(&mistake))
    }

    pub fn decode(bytes: &[u8]) -> Result<String, JsError> {
        Ok(cmc::Playground::decode(bytes)?)
    }
}
