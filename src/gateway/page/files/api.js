let token = "";

export function setToken(value) {
  token = value;
}

/** The gateway's messages serve the command line and the API too. Their advice on those is of no use here. */
export function forPage(message) {
  const clauses = message.split(/(?<=[;.])\s+/);
  const useful = clauses.filter((clause) => !/`bioeth|(^|\s)(--|\/)[a-z]|datasetIds|assemblyId/.test(clause));
  if (useful.length === clauses.length) return message;
  return `${useful.join(" ").replace(/[;.]?$/, useful.length > 0 ? ". " : "")}Whoever runs this gateway can help.`;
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
    throw new Error("The gateway does not answer. It may have stopped. Nothing is paid twice if you ask again.");
  }
  if (!response.ok) throw Object.assign(new Error(forPage(body.error.errorMessage)), { status: response.status });
  return body;
}
