let token = "";

export function setToken(value) {
  token = value;
}

/** Calls the gateway. A failure is an Error with the gateway's message and, if it replied, its `status`. */
export async function call(name, parameters = {}) {
  const headers = { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) };
  let response;
  let body;
  try {
    response = await fetch(`/page/${name}`, { method: "POST", headers, body: JSON.stringify(parameters) });
    body = await response.json();
  } catch {
    throw new Error("The gateway does not answer. Is `bioeth serve` still running?");
  }
  if (!response.ok) throw Object.assign(new Error(body.error.errorMessage), { status: response.status });
  return body;
}
