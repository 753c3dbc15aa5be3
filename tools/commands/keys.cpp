#include "tools/commands/keys.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>

#include "format/base/file_io.h"
#include "tools/basics.h"
#include "tools/status.h"
#include "tools/system/signals.h"
#include "tools/system/terminal.h"
#include "tools/text/name_list.h"

namespace ssmar::tools {
namespace {

constexpr std::size_t kMostKeyFileBytes = std::size_t{1} << 20;

bool is_standard_input(const std::string& path) {
  FileStatus file{};
  FileStatus input{};
  return path == "-" ||
         (stat(path.c_str(), &file) == 0 && fstat(STDIN_FILENO, &input) == 0 && same_file(file, input));
}

// No message quotes the file.
std::string read_key_file(const std::string& path) {
  const Descriptor file = path == "-" ? Descriptor() : open_path(AT_FDCWD, path, O_RDONLY | O_NOCTTY);
  const int number = path == "-" ? STDIN_FILENO : file.get();
  if (isatty(number) != 0)
    throw UsageError(
        path + " is a terminal, which would show the key; without the option, ssmar asks for a password");
  Bytes bytes;
  format::FileSource(number, path, throw_if_interrupted).read_into(bytes, kMostKeyFileBytes);
  const auto text = as_plain_text(as_text(bytes));
  if (!text) throw Error(path + " starts as UTF-16 but does not go on so; save it as UTF-8");
  return *text;
}

std::string read_password(const std::string& path) {
  std::string password = read_key_file(path);
  password.resize(std::min(password.size(), password.find_first_of("\r\n")));
  if (password.empty()) throw Error(path + " holds no password: its first line is empty");
  return password;
}

void read_identities(const std::string& path, std::vector<format::Identity>& identities) {
  const auto keys = format::parse_key_lines<format::Identity>(read_key_file(path));
  if (!keys)
    throw Error(path + " is not a key file as age-keygen writes them, with lines of AGE-SECRET-KEY-1...");
  if (keys->empty()) throw Error(path + " holds no key");
  identities.insert(identities.end(), keys->begin(), keys->end());
}

std::vector<format::Recipient> recipients_in(const Arguments& arguments) {
  std::vector<format::Recipient> recipients;
  for (const std::string& typed : arguments.all("recipient")) {
    const auto recipient = format::Recipient::parse(typed);
    if (!recipient) {
      throw UsageError("--recipient takes a public key as age-keygen prints it, 'age1' and 58 characters; " +
                       (typed.starts_with("AGE-SECRET") ? "this is a secret key"
                                                        : "'" + typed + "' is none, or is mistyped"));
    }
    recipients.push_back(*recipient);
  }
  return recipients;
}

std::string ask_for_new_password() {
  const auto password = ask_in_secret("Password for the new archive: ");
  if (!password)
    throw Error("there is no terminal to ask for a password on; give a file that holds it, or --recipient");
  if (password->empty()) throw Error("the password must not be empty");
  if (ask_in_secret("The password again: ") != password) throw Error("the two passwords differ");
  return *password;
}

}  // namespace

std::shared_ptr<format::Keyring> keyring_from(const Arguments& arguments, bool reads_standard_input) {
  recipients_in(arguments);  // wrong usage is found before any work
  for (const char* option : {"password-file", "new-password-file", "identity"}) {
    for (const std::string& path : arguments.all(option)) {
      if (is_standard_input(path) && std::exchange(reads_standard_input, true))
        throw UsageError("standard input can be read only once; give --" + std::string(option) +
                         " another file");
    }
  }
  auto keys = std::make_shared<format::Keyring>();
  if (const auto path = arguments.text("password-file")) keys->password = read_password(*path);
  for (const std::string& path : arguments.all("identity")) read_identities(path, keys->identities);
  keys->ask_password = [] { return ask_in_secret("Password: ").value_or(""); };
  return keys;
}

bool asks_for_encryption(const Arguments& arguments) {
  return arguments.has("encrypt") || arguments.has("recipient");
}

format::Encryption encryption_for_new(const Arguments& arguments, const format::Keyring& keys) {
  format::Encryption encryption{keys.password, recipients_in(arguments)};
  for (const format::Identity& identity : keys.identities) {
    const format::Recipient own = identity.recipient();
    if (std::ranges::count(encryption.recipients, own.public_key, &format::Recipient::public_key) == 0)
      encryption.recipients.push_back(own);
  }
  if (arguments.has("encrypt") && !encryption.is_wanted()) encryption.password = ask_for_new_password();
  return encryption;
}

format::Encryption encryption_by_new_keys(const Arguments& arguments) {
  format::Keyring keys;
  if (const auto path = arguments.text("new-password-file")) keys.password = read_password(*path);
  return encryption_for_new(arguments, keys);
}

}  // namespace ssmar::tools
