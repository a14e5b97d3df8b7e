// Streamlit sends a page as dozens of messages, and the browser would render the whole page again after every few.
// So rendering waits until a quick run has arrived in full. A slow run shows as it comes, with its progress.
if (!window.redrawsOnce) {
  window.redrawsOnce = true;
  const PATIENCE_MS = 250;
  const { send } = WebSocket.prototype;
  const { postMessage } = MessagePort.prototype;
  let waiting, timer;

  const release = () => {
    const ports = waiting ?? [];
    waiting = undefined;
    clearTimeout(timer);
    ports.forEach((port) => port.postMessage(null));
  };

  // A run is asked for by `rerun_script`, field 11 of Streamlit's BackMsg, and ends with an empty
  // `session_status_changed`, field 9 of its ForwardMsg. Between the two, the page's figures are out of date.
  const received = ({ data }) => {
    if (data.byteLength >= 64 || String(new Uint8Array(data).slice(-2)) !== "74,0") return;
    window.awaitsServer = false;
    release();
  };

  WebSocket.prototype.send = function (request) {
    this.addEventListener("message", received);
    window.awaitsServer ||= request[0] === 90;
    if (!waiting) [waiting, timer] = [[], setTimeout(release, PATIENCE_MS)];
    return send.call(this, request);
  };

  // React starts a render by posting null to itself. What a key or a click changes does not go this way.
  MessagePort.prototype.postMessage = function (...given) {
    if (waiting && given[0] === null) waiting.push(this);
    else postMessage.apply(this, given);
  };
}
