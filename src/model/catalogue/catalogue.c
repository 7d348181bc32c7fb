#include "model/catalogue/catalogue.h"

#include <string.h>

#include "base/words.h"
#include "model/catalogue/spelling.h"

enum { SUGGESTIONS = 4 };

/* A size that is off by a fifth is about as far from the name as one wrong character. */
static const double SIZE_WEIGHT = 5;

static Designation designation_of(const char *name) {
  Designation designation;
  (void)designation_parse(name, &designation);
  return designation;
}

static Profile profile_of(const CatalogueRow *row) {
  Profile profile = {row->family, {""}, family_is_american(row->family) ? INCH : 1, row->sizes};
  if (row->sizes.h == 0) {
    const Designation designation = designation_of(row->name);
    (void)spelling_read(row->family, &designation, &profile);
  }
  (void)snprintf(profile.name.text, sizeof profile.name.text, "%s", row->name);
  return profile;
}

static bool names_family(const Designation *designation, FamilyId family) {
  if (designation->japanese ? !family_is_japanese(family) : family == JIS_L)
    return false;
  return strcmp(designation->letters.text, FAMILIES[family].letters) == 0;
}

/* Whether the row's name starts with the same letters and sizes or, if `whole`, has no others. */
static bool row_matches(const CatalogueRow *row, const Designation *wanted, bool whole) {
  if (!names_family(wanted, row->family))
    return false;
  const Designation own = designation_of(row->name);
  for (int k = 0; k < wanted->count; k++)
    if (k >= own.count || own.size[k] != wanted->size[k])
      return false;
  if (whole && own.count != wanted->count)
    return false;
  return (!whole && !*wanted->suffix.text) || strcmp(own.suffix.text, wanted->suffix.text) == 0;
}

/* `fault` is set where the name spells sizes that make no section. */
static bool find(const char *name, Profile *profile, const char **fault) {
  Designation wanted;
  if (!designation_parse(name, &wanted))
    return false;
  spelling_complete(&wanted);
  for (int k = 0; k < CATALOGUE_ROW_COUNT; k++)
    if (row_matches(&CATALOGUE_ROWS[k], &wanted, true)) {
      *profile = profile_of(&CATALOGUE_ROWS[k]);
      return true;
    }
  for (FamilyId family = 0; family < FAMILY_COUNT; family++)
    if (names_family(&wanted, family) && spelling_suits(family, &wanted)) {
      *fault = spelling_read(family, &wanted, profile);
      return !*fault;
    }
  return false;
}

/* The nearest names so far, in order. */
typedef struct {
  DesignationText key;
  Designation wanted;
  int count;
  DesignationText names[SUGGESTIONS + 1];
  double distances[SUGGESTIONS + 1];
} Nearest;

/* A name may be mistyped, or ask for a size that is not made. The lesser distance counts, and the
   other breaks ties. */
static double distance_to(const Nearest *nearest, const char *name) {
  const Designation own = designation_of(name), *wanted = &nearest->wanted;
  const double typed = word_distance(nearest->key.text, designation_key(name).text);
  double sized = word_distance(wanted->letters.text, own.letters.text) +
                 word_distance(wanted->suffix.text, own.suffix.text) +
                 (wanted->count > own.count ? wanted->count - own.count : 0) +
                 (wanted->count != own.count) / 2.0;
  for (int k = 0; k < own.count && k < wanted->count; k++)
    sized += SIZE_WEIGHT * fabs(log(fmax(wanted->size[k], 1e-3) / own.size[k]));
  return fmin(typed, sized) + fmax(typed, sized) / 100;
}

static void offer(Nearest *nearest, const char *name) {
  for (int k = 0; k < nearest->count; k++)
    if (strcmp(nearest->names[k].text, name) == 0)
      return;
  const double distance = distance_to(nearest, name);
  int place = nearest->count;
  for (; place > 0 && nearest->distances[place - 1] > distance; place--) {
    nearest->names[place] = nearest->names[place - 1];
    nearest->distances[place] = nearest->distances[place - 1];
  }
  (void)snprintf(nearest->names[place].text, MAX_DESIGNATION, "%s", name);
  nearest->distances[place] = distance;
  nearest->count += nearest->count < SUGGESTIONS;
}

static Phrase nearest_names(const char *name) {
  Nearest nearest = {.key = designation_key(name), .wanted = designation_of(name)};
  for (int k = 0; k < CATALOGUE_ROW_COUNT; k++)
    offer(&nearest, CATALOGUE_ROWS[k].name);
  for (FamilyId family = 0; family < FAMILY_COUNT; family++) {
    Profile profile;
    if (word_distance(nearest.wanted.letters.text, FAMILIES[family].letters) <= 1 &&
        spelling_suits(family, &nearest.wanted) &&
        !spelling_read(family, &nearest.wanted, &profile))
      offer(&nearest, profile.name.text);
  }
  const char *names[SUGGESTIONS];
  for (int k = 0; k < nearest.count; k++)
    names[k] = nearest.names[k].text;
  return words_list((Words){names, nearest.count});
}

Status catalogue_find(const char *name, Profile *profile, Error *error) {
  const char *fault = NULL;
  if (find(name, profile, &fault))
    return HONE_OK;
  if (fault)
    return FAIL(error, HONE_REFUSED, "'%.60s' is no section: %s; did you mean %s?", name, fault,
                nearest_names(name).text);
  return FAIL(error, HONE_REFUSED, "the catalogue has no '%.60s'; did you mean %s?", name,
              nearest_names(name).text);
}

/* Whether `text` is the pattern or, unless that has wildcards, starts with it. */
static bool fits_pattern(const char *pattern, const char *text) {
  const char *star = NULL, *taken = NULL;
  if (!strpbrk(pattern, "*?"))
    return strncmp(pattern, text, strlen(pattern)) == 0;
  while (*text) {
    if (*pattern == '*') {
      star = ++pattern;
      taken = text;
    } else if (*pattern == '?' || *pattern == *text) {
      pattern++;
      text++;
    } else if (star) {
      pattern = star;
      text = ++taken;
    } else {
      return false;
    }
  }
  return !pattern[strspn(pattern, "*")];
}

/* By whole letters and sizes, so that W4 is not W40; or else by the text. */
static int gather(const char *pattern, bool by_text, Profile *profiles) {
  const DesignationText key = designation_key(pattern);
  Designation wanted;
  int count = 0;
  if (!by_text && !designation_parse(pattern, &wanted))
    return 0;
  for (FamilyId family = 0; family < FAMILY_COUNT; family++)
    for (const CatalogueRow *row = CATALOGUE_ROWS; row < CATALOGUE_ROWS + CATALOGUE_ROW_COUNT;
         row++)
      if (row->family == family &&
          (by_text ? fits_pattern(key.text, designation_key(row->name).text)
                   : row_matches(row, &wanted, false)))
        profiles[count++] = profile_of(row);
  return count;
}

Status catalogue_match(const char *pattern, Arena *arena, Profile **profiles, int *count) {
  const char *fault = NULL;
  TRY(TAKE(arena, *profiles, CATALOGUE_ROW_COUNT));
  *count = find(pattern, *profiles, &fault);
  for (int by_text = 0; by_text < 2 && *count == 0; by_text++)
    *count = gather(pattern, by_text, *profiles);
  return *count > 0 ? HONE_OK : catalogue_find(pattern, *profiles, arena->error);
}
