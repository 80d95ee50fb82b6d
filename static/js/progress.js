// Follows a job, and reloads once it has ended: the server then leads on to its result.

const PAUSE_MS = 600;
const bar = document.querySelector("progress");

async function follow() {
  try {
    const job = await (await fetch(bar.dataset.source)).json();
    if (job.ended) return location.reload();
    document.getElementById("status").textContent = job.status;
    if (job.total) Object.assign(bar, { max: job.total, value: job.done });
    else bar.removeAttribute("value");
  } catch {
    // The server may be restarting.
  }
  setTimeout(follow, PAUSE_MS);
}

follow();
