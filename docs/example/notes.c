/* cc notes.c $(pkg-config --cflags --libs ssmar) -o notes && ./notes notes.ssmar */
#include <ssmar/ssmar_c.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void check(ssmar_status status) {
  if (status == SSMAR_OK) return;
  fprintf(stderr, "notes: %s\n", ssmar_error_message());
  exit(1);
}

static void write_notes(const char* path) {
  const ssmar_member monday = {.name = "monday.txt"};
  const ssmar_member tuesday = {.name = "tuesday.txt"};
  ssmar_options* options;
  ssmar_writer* writer;
  check(ssmar_options_new(&options));
  check(ssmar_options_set_number(options, SSMAR_OVERWRITE, 1));
  check(ssmar_writer_create(path, options, &writer));
  ssmar_options_free(options);

  check(ssmar_writer_add(writer, &monday, "Buy tea.\n", 9));
  check(ssmar_writer_begin(writer, &tuesday));
  check(ssmar_writer_write(writer, "Drink ", 6));
  check(ssmar_writer_write(writer, "it.\n", 4));
  check(ssmar_writer_finish(writer));
  ssmar_writer_free(writer);
}

static void print_notes(const char* path) {
  ssmar_reader* reader;
  const ssmar_member* members;
  size_t count;
  check(ssmar_reader_open(path, NULL, &reader));
  check(ssmar_reader_list(reader, &members, &count));
  for (size_t i = 0; i < count; ++i) {
    ssmar_file* file;
    char buffer[4096];
    size_t got;
    printf("%s: ", members[i].name);
    check(ssmar_file_open(reader, members[i].name, &file));
    do {
      check(ssmar_file_read(file, buffer, sizeof buffer, &got));
      fwrite(buffer, 1, got, stdout);
    } while (got > 0);
    ssmar_file_free(file);
  }
  ssmar_reader_free(reader);
}

int main(int argc, char** argv) {
  const char* text = "It rained all week, and it rained again on Sunday.";
  ssmar_buffer* packed;
  ssmar_buffer* plain;
  if (argc != 2) {
    fprintf(stderr, "usage: notes ARCHIVE\n");
    return 2;
  }
  check(ssmar_compress(text, strlen(text), NULL, &packed));
  check(ssmar_decompress(ssmar_buffer_data(packed), ssmar_buffer_size(packed), NULL, &plain));
  printf("A text was packed, and %s\n",
         strcmp(ssmar_buffer_data(plain), text) == 0 ? "came back" : "was lost");
  ssmar_buffer_free(packed);
  ssmar_buffer_free(plain);

  write_notes(argv[1]);
  print_notes(argv[1]);
  return 0;
}
