// What outlasts a reload, until the tab is closed.

const prefix = "bioeth-page-v1 ";
let account = "";

/** Another account's gateway may come to have the same URL. */
export function keepFor(address) {
  account = address;
}

export const kept = (name) => JSON.parse(sessionStorage.getItem(`${prefix}${account} ${name}`));

/** False if the browser has no room. */
export function keep(name, value) {
  try {
    sessionStorage.setItem(`${prefix}${account} ${name}`, JSON.stringify(value ?? null));
    return true;
  } catch {
    return false;
  }
}
