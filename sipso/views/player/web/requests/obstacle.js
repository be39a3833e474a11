// Says what came in place of our server's answer.

/** What came in place of our server's answer, and what to check. @param {Response} response @param {URL} address */
export function obstacle({ status, type }, address) {
  const api = `${address.origin}${address.pathname.replace(/(.*\/api\/).*/, "$1")}`;
  if (type === "opaqueredirect" || status === 200 || status === 401) {
    return `${api} answers with another page, perhaps to sign in. Reload, and sign in if asked. A proxy must pass api/ on to SIPSO Lab.`;
  }
  if (status >= 500) return `${api} answers ${status}. Check that SIPSO Lab is running behind the proxy.`;
  return `${api} answers ${status}. Check that the proxy passes GET and POST requests for api/ on, and that SIPSO Lab was started by sipso or streamlit run app.py.`;
}
