/** @param {HTMLElement} root */
export function start(root) { root.append(""); }
