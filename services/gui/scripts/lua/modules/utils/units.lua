-- Numbers and times as ntopng 1.2 writes them. Loaded by `lua_utils`.

--- The number, rounded to so many decimals; to none by default.
function round(number, digits)
  local scale = 10 ^ (digits or 0)
  return math.floor(number * scale + 0.5) / scale
end

local function scaled(amount, base, units)
  local value, unit = tonumber(amount) or 0, 1
  while value >= base and unit < #units do value, unit = value / base, unit + 1 end
  return round(value, 2) .. ' ' .. units[unit]
end

--- Such as `512 Bytes` or `1.5 KB`, in powers of 1024.
function bytesToSize(bytes)
  return scaled(bytes, 1024, { 'Bytes', 'KB', 'MB', 'GB', 'TB' })
end

--- Such as `1.5 Kbit/s`, in powers of 1024.
function bitsToSize(bits)
  return scaled(bits, 1024, { 'bps', 'Kbit/s', 'Mbit/s', 'Gbit/s', 'Tbit/s' })
end

--- Such as `1.5 Kpps`, in powers of 1000.
function pktsToSize(packets)
  return scaled(packets, 1000, { 'pps', 'Kpps', 'Mpps' })
end

--- Such as `1,234`.
function formatValue(number)
  number = tonumber(number) or 0
  local sign, digits, rest = (number % 1 == 0 and ('%d'):format(number) or tostring(number)):match('^(-?)(%d*)(.*)$')
  return sign .. digits:reverse():gsub('(%d%d%d)', '%1,'):gsub(',$', ''):reverse() .. rest
end

--- Such as `1,234 Pkts`.
function formatPackets(packets)
  return formatValue(packets) .. ' Pkts'
end

local SPANS = { { 86400, 'day', 'days' }, { 3600, 'h' }, { 60, 'min' }, { 1, 'sec' } }

--- `< 1 sec`, or such as `2 days, 3 h, 4 min, 5 sec`, without the parts that are zero.
function secondsToTime(seconds)
  local parts, left = {}, tonumber(seconds) or 0
  for _, span in ipairs(SPANS) do
    local count = math.floor(left / span[1])
    if count > 0 then
      parts[#parts + 1] = count .. ' ' .. (count > 1 and span[3] or span[2])
      left = left % span[1]
    end
  end
  return #parts > 0 and table.concat(parts, ', ') or '< 1 sec'
end

--- `DD/MM/YYYY HH:MM:SS`, in the server's time zone.
function formatEpoch(time)
  return os.date('%d/%m/%Y %X', time)
end
