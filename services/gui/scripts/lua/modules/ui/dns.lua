-- Names for the numbers in DNS messages, from the IANA registry.
local dns = {}

local RECORD_TYPES = {
  [1] = 'A',
  [2] = 'NS',
  [5] = 'CNAME',
  [6] = 'SOA',
  [12] = 'PTR',
  [13] = 'HINFO',
  [15] = 'MX',
  [16] = 'TXT',
  [28] = 'AAAA',
  [33] = 'SRV',
  [35] = 'NAPTR',
  [43] = 'DS',
  [46] = 'RRSIG',
  [47] = 'NSEC',
  [48] = 'DNSKEY',
  [52] = 'TLSA',
  [64] = 'SVCB',
  [65] = 'HTTPS',
  [251] = 'IXFR',
  [252] = 'AXFR',
  [255] = 'ANY',
  [257] = 'CAA',
}

local RESPONSE_CODES = { [0] = 'NOERROR', 'FORMERR', 'SERVFAIL', 'NXDOMAIN', 'NOTIMP', 'REFUSED' }

function dns.record_type(number) return number and (RECORD_TYPES[tonumber(number)] or 'TYPE' .. number) end

function dns.response_code(number) return number and (RESPONSE_CODES[number] or 'RCODE' .. number) end

return dns
