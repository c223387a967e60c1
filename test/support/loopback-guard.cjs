// Fails any connection that would leave this machine. Child processes load it through NODE_OPTIONS.
const { appendFileSync } = require('node:fs');
const net = require('node:net');

const LOOPBACK = /^(localhost|127(\.\d{1,3}){3}|::1|::ffff:127(\.\d{1,3}){3})$/;

/** Wraps a `connect` method so that it is reached for loopback addresses only. */
function guarded(connect, onRefusal) {
  return function (...args) {
    const [first, second] = Array.isArray(args[0]) ? args[0] : args;
    const host = typeof first === 'object' ? (first.path ? undefined : first.host) : second;
    if (typeof host !== 'string' || LOOPBACK.test(host)) return connect.apply(this, args);
    onRefusal(host);
    throw new Error(`the loopback guard refused a connection to ${host}`);
  };
}

// The product may catch the error, so the refusal is also written where the test will see it.
net.Socket.prototype.connect = guarded(net.Socket.prototype.connect, (host) => {
  if (process.env.LOOPBACK_GUARD_LOG) appendFileSync(process.env.LOOPBACK_GUARD_LOG, `${host}\n`);
});

module.exports = { guarded };
