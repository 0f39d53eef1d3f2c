const WITH_VALUE = `--install-dir -t --prefs-dir -4 --pcap-dir -5 --instance-name -N --traffic-filtering --geoip-dir
  --http-log -L --ciphers-list --zmq-encryption-key-priv --zmq-encrypt-pwd --zmq-publish-events --capture-direction
  --cluster-id --other-core-affinity -y --communities-list -O --simulate-ips --test-script --test-script-pre
  --test-script-runtime --license-mgr --db-archive-dir --db-dir`;

const FLAGS = `--community --check-license --check-maintenance --version-json --ignore-macs --simulate-vlans
  --simulate-macs --no-promisc --original-speed --shutdown-when-done --offline --insecure --zmq-encryption
  --zmq-disable-encryption --zmq-collector-mode --online-license-check --print-ndpi-protocols --enable-taps -T
  --disable-purge --limit-resources --pcap-file-purge-flows --pcap-reforge-timestamps -z --log-labels
  --fail-invalid-license --vm --appliance`;

const entries = (names: string, takesValue: boolean): [string, boolean][] =>
  names.split(/\s+/).map((name) => [name, takesValue]);

/** Options that ntopng gained after 1.2 and wiretop lacks, each with whether it takes a value. */
export const LATER_NTOPNG_OPTIONS = new Map([...entries(WITH_VALUE, true), ...entries(FLAGS, false)]);

/** A later ntopng took -u from --users-file and gave it to a flag. */
export const laterMeaningOf = (name: string, hasValue: boolean): string =>
  name === '-u' && !hasValue ? '--no-promisc' : name;
