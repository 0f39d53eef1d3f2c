/** Resolves on SIGTERM, SIGINT or SIGHUP; `withParent`, also when a supervisor has gone. Later signals are ignored. */
export function stopRequested({ withParent = true } = {}): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => resolve());
    if (withParent) process.on('disconnect', resolve);
  });
}
