const WITH_VALUE = `--install-dir -t --prefs-dir -4 --pcap-dir -5 --instance-name -N --traffic-filtering --zmq-encryption-key-priv
  --zmq-encrypt-pwd --zmq-publish-events --capture-direction --cluster-id --packet-filter-file --interface-name
  --ndpi-protocols-file --https-cipher-list --ssl-cipher-list --test-script --test-script-pre --test-script-runtime
  --license-mgr --other-core-affinity -y --nats --dump-flows-direct --db-archive-dir --db-dir`;

const FLAGS = `--community --check-license --check-maintenance --version-json --ignore-macs --simulate-vlans --simulate-macs
  --no-promisc --original-speed --shutdown-when-done --offline --insecure --zmq-encryption --zmq-collector-mode
  --online-license-check --print-ndpi-protocols --enable-taps --disable-purge --limit-resources --pcap-file-purge-flows
  --fail-invalid-license --vm --appliance`;

const entries = (names: string, takesValue: boolean): [string, boolean][] =>
  names.split(/\s+/).map((name) => [name, takesValue]);

/** Options that ntopng gained after 1.2 and wiretop lacks, each with whether it takes a value. */
export const LATER_NTOPNG_OPTIONS = new Map([...entries(WITH_VALUE, true), ...entries(FLAGS, false)]);
