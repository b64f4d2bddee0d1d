-- Uses `cmc lsp` from a real Neovim, set up by the very lines that the manual gives.
--
-- With `cmc` on the PATH, from the project's root: nvim --clean -l tests/editors/neovim.lua

local function wait_for(what, condition)
  assert(vim.wait(20000, condition, 10), 'timed out waiting for ' .. what)
end

local function lines()
  return vim.api.nvim_buf_get_lines(0, 0, -1, true)
end

local function put_cursor_on(line, word)
  vim.api.nvim_win_set_cursor(0, { line, lines()[line]:find(word, 1, true) - 1 })
end

local function open(name, text)
  local path = vim.fs.joinpath(vim.fs.dirname(vim.fn.tempname()), name)
  local file = assert(io.open(path, 'wb'))
  file:write(text)
  file:close()
  vim.cmd.edit(vim.fn.fnameescape(path))
  return path
end

local function first_error()
  wait_for('an error', function()
    return #vim.diagnostic.get(0) > 0
  end)
  return vim.diagnostic.get(0)[1]
end

local manual = table.concat(vim.fn.readfile('docs/editors.md'), '\n')
assert(load(manual:match('```lua\n(.-)```')))()
vim.cmd('filetype on')

-- An error, after accents and an emoji, in a file with CR LF.
local path = open(
  'ação dupla.cm',
  table.concat({
    '/* é 😀 */ int twice(int n)',
    '{',
    '  /* ação 😀 */ retrun n + n;',
    '}',
    'void main(void) { /* 😀 */ output(twice(21)); }',
    '',
  }, '\r\n')
)
local slip = first_error()
assert(slip.severity == vim.diagnostic.severity.ERROR and slip.lnum == 2, vim.inspect(slip))
assert(lines()[3]:sub(slip.col + 1, slip.end_col) == 'retrun', vim.inspect(slip))

-- Its fix.
put_cursor_on(3, 'retrun')
vim.lsp.buf.code_action({ apply = true })
wait_for('the fix', function()
  return lines()[3] == '  /* ação 😀 */ return n + n;' and #vim.diagnostic.get(0) == 0
end)

-- A jump.
put_cursor_on(5, 'twice')
vim.lsp.buf.definition()
wait_for('the jump', function()
  return vim.deep_equal(vim.api.nvim_win_get_cursor(0), { 1, #'/* é 😀 */ int ' })
end)

-- A rename, after which the program runs.
vim.lsp.buf.rename('double')
wait_for('the rename', function()
  return lines()[5] == 'void main(void) { /* 😀 */ output(double(21)); }'
end)
vim.cmd('silent write')
local run = vim.system({ 'cmc', 'run', path }):wait()
assert(run.stdout == '42\n', vim.inspect(run))

-- Each other extension reaches the server too, and is read as its own language.
for name, text in pairs({
  ['p.at'] = 'start() { print(nowhere); }',
  ['p.mpa'] = 'program p(output); begin writeln(nowhere) end.',
  ['p.cj'] = '-> vazio p() inicio exibir(nowhere). fim',
  ['p.lcc'] = 'print nowhere;',
  ['p.ccc'] = 'print nowhere;',
  ['p.vm'] = 'jump nowhere',
}) do
  open(name, text)
  local undeclared = first_error()
  assert(undeclared.message:match('`nowhere` is not de'), name .. ': ' .. undeclared.message)
end

print('Neovim got an error, applied its fix, jumped and renamed.\n')
