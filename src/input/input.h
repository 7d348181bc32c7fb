/* Reading a model. No MPI: each rank reads the files for itself. */
#ifndef HONE_INPUT_INPUT_H
#define HONE_INPUT_INPUT_H

#include "model/model.h"

/* Reads and checks a model. Call arena_release(&model->arena) afterwards, whatever the status. */
Status model_read_file(const char *path, Model *model, Error *error);

/* The same from text. `path` names it in messages, and its folder anchors relative paths. */
Status model_read_text(const char *text, const char *path, Model *model, Error *error);

#endif
