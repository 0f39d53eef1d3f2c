/** Ports that are a server's even when the other end's is lower, as with NFS from a privileged port. */
const SERVICE_PORTS = new Set([
  20, 21, 22, 23, 25, 53, 67, 69, 80, 88, 110, 111, 123, 135, 137, 138, 139, 143, 161, 162, 179, 389, 443, 445, 465,
  500, 502, 514, 515, 547, 554, 587, 631, 636, 853, 873, 989, 990, 993, 995, 1080, 1194, 1433, 1521, 1701, 1723, 1812,
  1813, 1883, 1900, 1935, 2049, 2055, 2123, 2152, 2181, 2375, 2376, 2379, 2404, 3000, 3128, 3260, 3306, 3389, 3478,
  3868, 4500, 4739, 4789, 4840, 5004, 5060, 5061, 5222, 5223, 5228, 5353, 5355, 5432, 5671, 5672, 5683, 5900, 5938,
  5985, 5986, 6081, 6343, 6379, 6443, 6667, 8000, 8008, 8009, 8080, 8081, 8086, 8088, 8443, 8472, 8883, 8888, 9000,
  9042, 9090, 9092, 9100, 9200, 9418, 10050, 10051, 10250, 11211, 19302, 20000, 25565, 27017, 32400, 41641, 44818,
  47808, 51820,
]);

/** Ports from here on are also handed out to clients. */
export const FIRST_UNPRIVILEGED_PORT = 1024;
/** Linux picks clients' ports from here up; the IANA range starts higher. */
const FIRST_EPHEMERAL_PORT = 32768;

function serviceRank(port: number): number {
  if (port === 0) return 0;
  if (SERVICE_PORTS.has(port)) return port < FIRST_EPHEMERAL_PORT ? 4 : 2;
  if (port < FIRST_UNPRIVILEGED_PORT) return 3;
  return port < FIRST_EPHEMERAL_PORT ? 2 : 1;
}

/** Judges by ports alone, and gives the same roles whichever end sends. Equal ports make the sender the client. */
export function senderLooksLikeServer(sourcePort: number, destinationPort: number): boolean {
  const lead = serviceRank(sourcePort) - serviceRank(destinationPort);
  return lead === 0 ? sourcePort < destinationPort : lead > 0;
}
