import { call } from "./api.js";
import { byId } from "./dom.js";

const steps = [...byId("steps").children];
const pollMilliseconds = 150;

function mark(done, working) {
  steps.forEach((step, i) => {
    step.classList.toggle("done", i < done);
    if (working && i === done) step.setAttribute("aria-current", "step");
    else step.removeAttribute("aria-current");
  });
}

function show({ step: reported, part, done, total }, parts) {
  const step = ["check", "prove", "attest"].includes(reported) ? "encrypt" : reported;
  const index = steps.findIndex((each) => each.dataset.step === step);
  mark(index, index >= 0);
  const text = [
    index < 0 ? "Waiting for a turn" : `Step ${index + 1} of ${steps.length}: ${step}`,
    index >= 0 && parts > 1 && `band ${part + 1} of ${parts}`,
    total > 1 && `${Math.floor((100 * done) / total)}%`,
  ];
  const line = text.filter(Boolean).join(", ");
  if (byId("progress").textContent !== line) byId("progress").textContent = line;
}

/** Makes a call that spends queries, and hands each status of the gateway's to `onStatus` until it ends. */
export async function callAndWatch(name, question, onStatus) {
  const watch = crypto.getRandomValues(new Uint32Array(4)).join("-");
  let running = true;
  const poll = async () => {
    const status = await call("status", { watch }).catch(() => ({}));
    if (!running) return;
    if (status.step) onStatus(status);
    setTimeout(poll, pollMilliseconds);
  };
  const asking = call(name, { ...question, watch });
  poll();
  try {
    return await asking;
  } finally {
    running = false;
  }
}

/** Asks the question, and shows the gateway's steps until it is answered. */
export async function askAndWatch(question) {
  show({}, 0);
  try {
    const answer = await callAndWatch("count", question, (status) => show(status, question.ages.length));
    mark(steps.length, false);
    return answer;
  } catch (error) {
    mark(0, false);
    throw error;
  } finally {
    byId("progress").textContent = "";
  }
}
