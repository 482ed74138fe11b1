-- Every operation on one board. Redis runs a script without interruption, which makes each atomic.
--
-- A record is a flag (c if the term has constraints, or else p) and three lines: the term's functor
-- key, its first-argument key and its text. The index is one sorted set of "KEY\nID", ordered by
-- text, so ids have a fixed width. A key also names the channel on which new entries are announced.
--
-- When Redis is out of memory it refuses a script only at its first write, and never a removal.
-- So whatever takes starts with a removal, and a full board can be emptied.

local meta, records, index, holders = KEYS[1], KEYS[2], KEYS[3], KEYS[4]
local prefix = string.sub(meta, 1, -#'meta' - 1)
local operation, holder = ARGV[1], ARGV[2]
local FORMAT, ID_WIDTH, PAGE_BYTES, REAP_MILLISECONDS = '1', 16, 1048576, 250
local NO_ID = string.rep('0', ID_WIDTH)
local call = redis.call

local state = call('HMGET', meta, 'format', 'reaped')
if state[1] and state[1] ~= FORMAT then
  return redis.error_reply('ERR the board has format ' .. state[1] .. ', and this version knows only ' .. FORMAT)
end

-- Redis would refuse only the announcement, after the rest had been done.
if not redis.acl_check_cmd('SPUBLISH', prefix .. 'told:*', '') then
  return redis.error_reply('NOPERM this user has no right to the channels hornlift:*')
end

local function record_of(id)
  return call('HGET', records, id)
    or error(redis.error_reply('ERR the board is damaged: a key was deleted or evicted'))
end

local function keys_of(record)
  return string.match(record, '^.([^\n]*)\n([^\n]*)\n()')
end

local function text_of(record)
  local _, _, start = keys_of(record)
  return string.sub(record, start)
end

local function is_filed(key, id)
  return call('ZSCORE', index, key .. '\n' .. id)
end

local function ids_under(key, after, limit)
  local ids = call('ZRANGEBYLEX', index, '(' .. key .. '\n' .. after, '(' .. key .. '\n:', 'LIMIT', 0, limit)
  for at, member in ipairs(ids) do
    ids[at] = string.sub(member, -ID_WIDTH)
  end
  return ids
end

local function add(record)
  local id = string.format('%016d', call('HINCRBY', meta, 'last_id', 1))
  if not state[1] then
    state[1] = FORMAT
    call('HSET', meta, 'format', FORMAT)
  end
  local functor, first = keys_of(record)
  call('HSET', records, id, record)
  call('ZADD', index, 0, '*\n' .. id, 0, functor .. '\n' .. id, 0, first .. '\n' .. id)
  for _, key in ipairs({'*', functor, first}) do
    call('SPUBLISH', prefix .. 'told:' .. key, '')
  end
end

-- Acts on an entry that is on the board.
local function act(action, id, record)
  if action == 'READ' then
    return
  end
  local functor, first = keys_of(record)
  call('ZREM', index, '*\n' .. id, functor .. '\n' .. id, first .. '\n' .. id)
  if action == 'GET' then
    call('HDEL', records, id)
  else
    call('ZADD', index, 0, '@\n' .. id, 0, '@' .. holder .. '\n' .. id)
    call('SADD', holders, holder)
  end
end

local function end_lease(owner, id)
  local record = record_of(id)
  call('ZREM', index, '@\n' .. id, '@' .. owner .. '\n' .. id)
  call('HDEL', records, id)
  if #ids_under('@' .. owner, NO_ID, 1) == 0 then
    call('SREM', holders, owner)
  end
  return record
end

local function milliseconds()
  local time = call('TIME')
  return time[1] * 1000 + math.floor(time[2] / 1000)
end

-- A holder lives as long as it is subscribed to its channel. This returns the leases of the others.
local function reap()
  local any = false
  for _, owner in ipairs(call('SMEMBERS', holders)) do
    if call('PUBSUB', 'SHARDNUMSUB', prefix .. 'holder:' .. owner)[2] == 0 then
      for _, id in ipairs(ids_under('@' .. owner, NO_ID, -1)) do
        add(end_lease(owner, id))
        any = true
      end
    end
  end
  return any
end

local function reap_is_due()
  local now = milliseconds()
  if math.abs(now - (state[2] or 0)) < REAP_MILLISECONDS then
    return false
  end
  redis.pcall('HSET', meta, 'reaped', string.format('%d', now))
  return true
end

local function no_lease(id)
  return redis.error_reply('NOLEASE this client holds no lease on entry ' .. string.format('%d', id))
end

local operations = {}

-- The oldest entries under one key or two. The action is not empty if all under the first key are
-- sure to match, and is then done to the oldest. The reply is whether it was, whether the page is
-- the last, whether there are leases, and the entries.
function operations.scan()
  local action, after, limit, key, other_key = ARGV[3], ARGV[4], tonumber(ARGV[5]), ARGV[6], ARGV[7]
  local function candidates()
    local ids = ids_under(key, after, limit)
    local oldest = ids[1]
    for _, id in ipairs(other_key and ids_under(other_key, after, limit) or {}) do
      ids[#ids + 1] = id
    end
    table.sort(ids)
    return ids, oldest
  end
  local ids, oldest = candidates()
  local has_leases = call('EXISTS', holders)
  if has_leases == 1 and (#ids < limit or key == '@' or reap_is_due()) and reap() then
    ids, oldest = candidates()
  end
  local entries, bytes = {}, 0
  for _, id in ipairs(ids) do
    if #entries == limit or bytes >= PAGE_BYTES then
      break
    end
    local record = record_of(id)
    entries[#entries + 1] = {id, text_of(record)}
    if action ~= '' and #entries == 1 and id == oldest and string.sub(record, 1, 1) == 'p' then
      act(action, id, record)
      return {1, 0, has_leases, entries}
    end
    bytes = bytes + #record
  end
  return {0, (#ids < limit and #entries == #ids) and 1 or 0, has_leases, entries}
end

-- Acts on the first of the ids that is still on the board, and gives its position, or 0.
function operations.claim()
  for at = 4, #ARGV do
    if is_filed('*', ARGV[at]) then
      act(ARGV[3], ARGV[at], record_of(ARGV[at]))
      return at - 3
    end
  end
  return 0
end

function operations.release()
  if not is_filed('@' .. holder, ARGV[3]) then
    return no_lease(ARGV[3])
  end
  add(end_lease(holder, ARGV[3]))
  return 1
end

-- The arguments are pairs: FINISH id, KEEP id, TAKE id and TELL record, in that order.
function operations.commit()
  for at = 3, #ARGV, 2 do
    local word, id = ARGV[at], ARGV[at + 1]
    if word == 'FINISH' and not is_filed('@' .. holder, id) then
      return no_lease(id)
    elseif (word == 'KEEP' or word == 'TAKE') and not is_filed('*', id) then
      return 0
    end
  end
  for at = 3, #ARGV, 2 do
    local word, value = ARGV[at], ARGV[at + 1]
    if word == 'FINISH' then
      end_lease(holder, value)
    elseif word == 'TAKE' then
      act('GET', value, record_of(value))
    elseif word == 'TELL' then
      add(value)
    end
  end
  return 1
end

-- How many entries are on the board, and how many are leased.
function operations.count()
  reap()
  return {call('ZLEXCOUNT', index, '(*\n', '(*\n:'), call('ZLEXCOUNT', index, '(@\n', '(@\n:')}
end

return operations[operation]()
