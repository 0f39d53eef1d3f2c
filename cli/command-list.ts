/** Each has a file of the same name in `commands/`, which is loaded only when it runs. */
export const COMMANDS: Record<string, string> = {
  probe: 'Capture packets or router exports, and publish flows',
  collector: 'Keep the live hosts and flows of one or more probes',
  historian: 'Write and search history',
  api: 'Serve the web interface and the REST API',
  read: 'Print the flows of a capture file, with no servers',
  query: 'Search stored flows',
  import: 'Copy flow files of ntopng 1.2 into the history',
  user: 'Add and list users, and set passwords',
  keygen: 'Make a CURVE key pair for a probe or a collector',
  cert: 'Make a self-signed certificate for HTTPS',
  backup: 'Save users, settings and history in a folder',
  restore: 'Bring back what backup saved',
  doctor: 'Check that this machine can run wiretop, and say how to mend it',
};
