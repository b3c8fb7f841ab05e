/* The report as JSON, and back. */
#ifndef CONSTPACK_REPORT_JSON_H
#define CONSTPACK_REPORT_JSON_H

#include "tool/report/report.h"

#include <jansson.h>

json_t *report_to_json(const Report *report);
/* Adds what report_to_json made to `report`; its strings go to the arena. Its files are taken to
 * be named from `directory`, unless that is NULL. False if it is malformed. */
bool report_add_json(Report *report, const json_t *json, const char *directory, Arena *arena);

/* A JSON string from bytes in any encoding; JSON's null for NULL. */
json_t *json_from_bytes(const char *string);
/* Adds `json` and a line end, and releases it. */
void add_json(Text *out, json_t *json, size_t flags);

#endif
