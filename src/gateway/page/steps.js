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

function show({ step, part, done, total }, parts) {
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

/** Asks the question, and shows the gateway's steps until it is answered. */
export async function askAndWatch(question) {
  const watch = crypto.getRandomValues(new Uint32Array(4)).join("-");
  let running = true;
  const poll = async () => {
    const status = await call("status", { watch }).catch(() => ({}));
    if (!running) return;
    if (status.step) show(status, question.ages.length);
    setTimeout(poll, pollMilliseconds);
  };
  show({}, 0);
  const asking = call("count", { ...question, watch });
  poll();
  try {
    const answer = await asking;
    mark(steps.length, false);
    return answer;
  } catch (error) {
    mark(0, false);
    throw error;
  } finally {
    running = false;
    byId("progress").textContent = "";
  }
}
