// Gives a loaded tab to a new visitor: Streamlit starts again, with a new session, and our scripts
// forget all. Only the code stays. It leans on React's and Streamlit's internals.
(scripts) => {
  if (!location.protocol.startsWith("http")) return;
  let sync, untouched, source, controller, connected;

  /** Hears of each call of a method of ours. */
  async function spy(file, name, method, hear) {
    const { prototype } = (await import(`/${scripts}/hosts/page.js`)).modules[file][name], original = prototype[method];
    prototype[method] = function (...given) {
      hear(this);
      return original.apply(this, given);
    };
  }
  spy("hosts/sync.js", "SessionSync", "watch", (made) => {
    const fields = Object.entries(made).filter(([, value]) => typeof value !== "function");
    [sync, untouched] = [made, structuredClone(Object.fromEntries(fields))];
  });
  spy("requests/source.js", "Server", "kept", (one) => (source = one));
  spy("requests/controller.js", "Controller", "configure", (one) => (controller = one));

  // Every 100 ms sync.js looks for a lost connection, and must not take this for one.
  const { setTimeout: later } = window;
  window.setTimeout = (action, ms, ...more) => {
    const looking = ms === 100 && new Error().stack.includes("SessionSync.watch");
    return later(looking ? () => (connected ? connected.then(action) : action()) : action, ms, ...more);
  };

  /** React replaces a component whose key has changed, once its parent is drawn again. */
  function startStreamlit() {
    const node = document.querySelector("[data-testid=stApp]");
    let app = node[Object.keys(node).find((key) => key.startsWith("__reactFiber"))];
    while (!app.stateNode?.connectionManager) app = app.return;
    let root = app; // it holds the theme, and hands that down with the time of the start
    while (!root.memoizedProps?.streamlitExecutionStartedAt || root.memoizedProps.theme) {
      if (root.memoizedProps?.streamlitExecutionStartedAt) app = root;
      root = root.return;
    }
    for (const copy of [app, app.alternate]) if (copy) copy.key = "left";
    let hook = root.memoizedState;
    while (!hook.queue?.lastRenderedState?.emotion) hook = hook.next;
    hook.queue.dispatch((theme) => ({ ...theme }));
    return node;
  }

  window.warm = {
    /** Stops a swarm that still plays, and says whether the tab can be used again. */
    leave() {
      if (controller) controller.player.playing = false;
      return Boolean(sync && document.querySelector("[data-test-connection-state=CONNECTED]"));
    },
    async enter(path, patience) {
      const end = Date.now() + patience;
      async function until(met) {
        while (!met()) {
          if (Date.now() > end) throw new Error(`still waiting for ${met}`);
          await new Promise((done) => later(done, 20));
        }
      }
      let resume;
      connected = new Promise((done) => (resume = done));
      history.pushState(null, "", path);
      const old = startStreamlit();
      await until(() => !old.isConnected);
      clearTimeout(sync.resting);
      Object.assign(sync, structuredClone(untouched));
      if (source) Object.assign(source, { answers: new Map(), bytes: 0 });
      for (const storage of [sessionStorage, localStorage]) storage.clear();
      await until(() => document.querySelector("[data-test-connection-state=CONNECTED]"));
      connected = resume();
    },
  };
}
