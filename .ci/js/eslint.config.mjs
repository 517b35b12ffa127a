import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target", ".tools", "notebooks"] },
  // The first release's scripts, which tsconfig.json leaves out too.
  { ignores: ["book/theme/{access,contents,player}.js", "tests/browser/figure_text.js"] },
  js.configs.recommended,
  { files: ["**/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
  { files: ["book/live/**/*.js"], languageOptions: { sourceType: "module" } },
];
