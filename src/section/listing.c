#include "section/listing.h"

#include "base/words.h"
#include "model/catalogue/catalogue.h"
#include "model/catalogue/grades.h"
#include "section/section.h"

enum { NAME_WIDTH = 22, SIZE_COLUMNS = 5 };

static const double GRAVITY = 9.80665, POUND = 0.45359237, FOOT = 0.3048;

typedef struct {
  const char *pattern;
  FILE *out;
  Arena arena;
} Listing;

static void write_families(FILE *out) {
  fprintf(out, "%-7s%6s  %-*s%s\n", "family", "listed", NAME_WIDTH, "such as", "what it is");
  for (FamilyId id = 0; id < FAMILY_COUNT; id++) {
    const Family *family = &FAMILIES[id];
    const char *example = family->example;
    int count = 0;
    for (int k = 0; k < CATALOGUE_ROW_COUNT; k++)
      if (CATALOGUE_ROWS[k].family == id && count++ == 0 && !example)
        example = CATALOGUE_ROWS[k].name;
    fprintf(out, "%-7s%6d  %-*s%s%s\n", family->letters, count, NAME_WIDTH, example, family->about,
            family->example ? "; any size" : "");
  }
  fputs("\nTo list sections, give a name, its start or a pattern: hone sections 'HE? 2*'\n", out);
}

static void write_heading(const Profile *profile, FILE *out) {
  static const char *const TITLES[] = {"h",  "b",  "tw", "tf", "r", "mass", "A",
                                       "Iy", "Iz", "Zy", "Zz", "J", "Cw"};
  fprintf(out, "%s: %s; Z is plastic\n%-*s", FAMILIES[profile->family].about,
          profile->unit == INCH ? "sizes and properties in inches, mass in lb/ft"
                                : "sizes in mm, properties in cm, mass in kg/m",
          NAME_WIDTH, "name");
  for (int k = 0; k < WORDS_OF(TITLES).count; k++)
    fprintf(out, " %*s", k < SIZE_COLUMNS ? 6 : 8, TITLES[k]);
  fputc('\n', out);
}

/* To four figures, with no exponent where the column has room. */
static void write_number(double value, int width, FILE *out) {
  if (value >= 1e4 && value < 1e8) {
    const double last_figure = pow(10, floor(log10(value)) - 3);
    fprintf(out, " %*.0f", width, last_figure * round(value / last_figure));
  } else {
    fprintf(out, " %*.4g", width, value);
  }
}

static Status write_profile(const Profile *profile, Error *error, FILE *out) {
  static const Material ELASTIC = {.law = LAW_ELASTIC, .E = 1, .G = 1};
  const bool inches = profile->unit == INCH;
  const double millimetres = inches ? INCH : 10;
  Shape shape = {0};
  Section section;
  Arena arena = {.error = error};
  profile_shape(profile, millimetres, &shape);
  const Status status = section_build(&shape, &ELASTIC, false, &arena, &section);
  arena_release(&arena);
  TRY(status);
  const double kilograms = 1e3 * STEEL_WEIGHT * section.A * millimetres * millimetres / GRAVITY;
  const NominalSizes *sizes = &profile->sizes;
  const double values[] = {sizes->h,   sizes->b,   sizes->tw,
                           sizes->tf,  sizes->r,   inches ? kilograms * FOOT / POUND : kilograms,
                           section.A,  section.Iy, section.Iz,
                           section.Zy, section.Zz, section.J,
                           section.Cw};
  fprintf(out, "%-*s", NAME_WIDTH, profile->name.text);
  for (size_t k = 0; k < sizeof values / sizeof *values; k++)
    write_number(values[k], k < SIZE_COLUMNS ? 6 : 8, out);
  fputc('\n', out);
  return HONE_OK;
}

static Status write_listing(void *context) {
  Listing *listing = context;
  Profile *profiles = NULL;
  int count = 0;
  if (*listing->pattern)
    TRY(catalogue_match(listing->pattern, &listing->arena, &profiles, &count));
  else
    write_families(listing->out);
  for (int k = 0; k < count; k++) {
    if (k == 0 || profiles[k].family != profiles[k - 1].family) {
      fputs(k > 0 ? "\n" : "", listing->out);
      write_heading(&profiles[k], listing->out);
    }
    TRY(write_profile(&profiles[k], listing->arena.error, listing->out));
  }
  return finish_writing(listing->out, "the list of sections", listing->arena.error);
}

Status listing_write(const char *pattern, FILE *out, Error *error) {
  Listing listing = {pattern, out, {.error = error}};
  const Status status = with_c_numbers(write_listing, &listing, error);
  arena_release(&listing.arena);
  return status;
}
