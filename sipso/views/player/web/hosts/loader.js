// The one script that comes inside the page. It fetches the others, or says why it cannot.

/** What came in place of our server's answer, and what to check. @param {Response} response @param {URL} address */
export function obstacle({ status, type }, address) {
  const api = `${address.origin}${address.pathname.replace(/(.*\/api\/).*/, "$1")}`;
  if (type === "opaqueredirect" || status === 200 || status === 401) {
    return `${api} answers with another page, perhaps to sign in. Reload, and sign in if asked. A proxy must pass api/ on to SIPSO Lab.`;
  }
  if (status >= 500) return `${api} answers ${status}. Check that SIPSO Lab is running behind the proxy.`;
  return `${api} answers ${status}. Check that the proxy passes GET and POST requests for api/ on, and that SIPSO Lab was started by sipso or streamlit run app.py.`;
}

/** @param {URL} address @returns {Promise<{mount?: (component: object) => unknown, cause?: string}>} */
async function load(address) {
  try {
    return await import(address.href);
  } catch {
    const response = await fetch(address, { redirect: "manual", cache: "no-store" }).catch(() => null);
    const passing = !response || (response.ok && response.headers.get("content-type")?.includes("javascript"));
    return { cause: passing ? "Its scripts did not arrive whole. Check the connection, and reload." : obstacle(response, address) };
  }
}

/** @type {ReturnType<typeof load> | undefined} */
let loading;

/** @param {{parentElement: ShadowRoot, data: {role: string, scripts: string}}} component */
export default async function start(component) {
  const { parentElement: parent, data } = component;
  // Relative to the page, as Streamlit's own scripts are: a proxy may add a path that the server never sees.
  const { mount, cause } = await (loading ??= load(new URL(data.scripts, location.href)));
  if (mount) return mount(component);
  if (data.role !== "player" || parent.querySelector("[role=alert]")) return undefined;
  const note = Object.assign(document.createElement("p"), { role: "alert", textContent: `The player cannot be loaded. ${cause}` });
  note.style.cssText = "padding: 1em; border-radius: 7px; overflow-wrap: anywhere; background: #e69f0026";
  return parent.append(note);
}
