-- Numbers as text. Multiples are powers of 1000. src/core/format.ts does the same for charts.
local format = {}

local PREFIXES = { '', 'k', 'M', 'G', 'T', 'P' }

format.NONE = '–'

--- The unit of rates: 'bits' or 'bytes', as the switch in the top bar says.
format.units = _COOKIE.wiretop_units == 'bytes' and 'bytes' or 'bits'

local function scaled(value, unit)
  local step = 1
  -- 999.5 would round to four digits.
  while value >= 999.5 and step < #PREFIXES do
    value, step = value / 1000, step + 1
  end
  local factor = value >= 100 and 1 or value >= 10 and 10 or 100
  return math.floor(value * factor + 0.5) / factor .. ' ' .. PREFIXES[step] .. unit
end

function format.bytes(bytes) return scaled(bytes, 'B') end

function format.rate(bytes_per_second)
  if format.units == 'bytes' then return scaled(bytes_per_second, 'B/s') end
  return scaled(bytes_per_second * 8, 'bit/s')
end

function format.packet_rate(packets_per_second) return scaled(packets_per_second, 'pkt/s') end

function format.count(number)
  local digits = string.format('%d', math.floor(number + 0.5))
  for position = #digits - 3, number < 0 and 2 or 1, -3 do
    digits = digits:sub(1, position) .. ',' .. digits:sub(position + 1)
  end
  return digits
end

--- `1 flow`, `1,200 flows`.
function format.counted(number, noun, plural)
  return format.count(number) .. ' ' .. (number == 1 and noun or plural or noun .. 's')
end

--- `1.01 MB in 1,793 packets`, from a table with `bytes` and `packets`.
function format.traffic(traffic)
  return format.bytes(traffic.bytes) .. ' in ' .. format.counted(traffic.packets, 'packet')
end

function format.percent(part, whole)
  if part <= 0 or whole <= 0 then return '0%' end
  local share = 100 * part / whole
  if share < 0.1 then return '<0.1%' end
  return string.format(share < 9.95 and '%.1f%%' or '%.0f%%', share)
end

local function in_two_units(seconds, large, large_name, small, small_name)
  local rest = math.floor(seconds % large / small)
  return math.floor(seconds / large) .. large_name .. (rest > 0 and ' ' .. rest .. small_name or '')
end

--- The two largest units: `3 min 20 s`.
function format.duration(seconds)
  if seconds < 1 then return math.floor(math.max(seconds, 0) * 1000) .. ' ms' end
  if seconds < 60 then return math.floor(seconds) .. ' s' end
  if seconds < 3600 then return in_two_units(seconds, 60, ' min', 1, ' s') end
  if seconds < 86400 then return in_two_units(seconds, 3600, ' h', 60, ' min') end
  return in_two_units(seconds, 86400, ' d', 3600, ' h')
end

function format.capitalised(text) return text:sub(1, 1):upper() .. text:sub(2) end

--- Makes a sentence of a message from the API.
function format.sentence(text) return format.capitalised(text) .. (text:find('[.?!]$') and '' or '.') end

--- By the name that charts give the unit.
format.by_unit = { bytes = format.bytes, rate = format.rate, packetRate = format.packet_rate, count = format.count }

return format
