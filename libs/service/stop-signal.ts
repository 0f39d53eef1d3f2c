/** Resolves on SIGTERM or SIGINT, or when a supervising parent has gone. Later signals are ignored. */
export function stopRequested(): Promise<void> {
  return new Promise((resolve) => {
    for (const event of ['SIGTERM', 'SIGINT', 'disconnect']) process.on(event, () => resolve());
  });
}
