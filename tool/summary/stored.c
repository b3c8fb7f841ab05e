/* Each vector comes after those that it refers to, so every reference is checked as it is read. */
#include "tool/summary/stored.h"

#include <string.h>

static const char format[] = "summary";

typedef struct {
    Codec *codec;
    const Summary *summary;
} SummaryCodec;

static void code_name(SummaryCodec in, Name *name)
{
    CODE_UP_TO(in.codec, *name, in.summary->strings.count - 1);
}

static void code_node_id(SummaryCodec in, NodeId *node)
{
    CODE_UP_TO(in.codec, *node, in.summary->nodes.count - 1);
}

static void code_token(SummaryCodec in, uint32_t *token)
{
    /* NO_TOKEN wraps round to 0. A search that finds nothing ends one past the last token. */
    *token = (uint32_t)code_number(in.codec, *token + 1, in.summary->token_count + UINT64_C(1)) - 1;
}

static void code_tokens(SummaryCodec in, TokenRange *tokens)
{
    code_token(in, &tokens->first);
    code_token(in, &tokens->last);
}

static void code_slice(SummaryCodec in, Slice *slice, size_t count)
{
    CODE_UP_TO(in.codec, slice->first, count);
    CODE_UP_TO(in.codec, slice->count, count - slice->first);
}

static void code_interval(SummaryCodec in, Interval *interval)
{
    interval->low = code_signed(in.codec, interval->low);
    interval->high = code_signed(in.codec, interval->high);
    code_require(in.codec, LESSER(interval->low, interval->high) >= UNBOUNDED.low &&
                               GREATER(interval->low, interval->high) <= UNBOUNDED.high);
}

static void code_site(SummaryCodec in, Site *site)
{
    code_name(in, &site->file);
    CODE(in.codec, site->line);
    CODE(in.codec, site->offset);
}

static void code_target(SummaryCodec in, Target *target)
{
    CpTarget *machine = &target->machine;
    CODE_UP_TO(in.codec, target->model.int_bits, 32);
    CODE_UP_TO(in.codec, target->model.long_bits, 64);
    CODE_UP_TO(in.codec, target->model.pointer_bits, 64);
    CODE(in.codec, target->model.reports_wrapping);
    CODE_UP_TO(in.codec, machine->cpu, CP_CPU_XTENSA);
    CODE_UP_TO(in.codec, machine->int_bits, 32);
    CODE_UP_TO(in.codec, machine->pointer_bits, 64);
    CODE(in.codec, machine->has_float_unit);
    CODE(in.codec, machine->has_double_unit);
    CODE(in.codec, machine->unoptimized);
    CODE(in.codec, machine->code_percent);
    CODE(in.codec, target->is_big_endian);
    CODE(in.codec, target->is_clang);
    CODE(in.codec, target->uses_lto);
    CODE(in.codec, target->has_usual_bit_fields);
    CODE(in.codec, target->minds_cast_calls);
    CODE(in.codec, target->has_operating_system);
    CODE(in.codec, target->folds_const_elements);
    CODE(in.codec, target->handle_base);
    CODE(in.codec, target->handle_room);
    code_name(in, &target->description);
}

static void code_key(SummaryCodec in, Key *key)
{
    CODE_UP_TO(in.codec, key->role, ROLE_FIELD);
    code_name(in, &key->name);
    code_name(in, &key->member);
}

static void code_node(SummaryCodec in, Node *node)
{
    code_key(in, &node->key);
    code_name(in, &node->place);
    code_name(in, &node->struct_name);
    CODE(in.codec, node->flags);
    CODE_UP_TO(in.codec, node->period, INT32_MAX);
    CODE(in.codec, node->type);
}

static void code_shift(SummaryCodec in, Shift *shift)
{
    shift->start = (int32_t)code_signed(in.codec, shift->start);
    CODE(in.codec, shift->stride);
}

static void code_step(SummaryCodec in, Step *step)
{
    code_shift(in, &step->shift);
    CODE(in.codec, step->unit);
    CODE(in.codec, step->enters.bytes);
    CODE(in.codec, step->enters.element_bytes);
    CODE(in.codec, step->enters.holds_pointers);
    CODE(in.codec, step->enters.is_last);
    CODE(in.codec, step->enters.may_leave);
    CODE(in.codec, step->enters.is_sealed);
    CODE(in.codec, step->room);
}

static void code_constraint(SummaryCodec in, Constraint *constraint)
{
    CODE_UP_TO(in.codec, constraint->kind, CONSTRAINT_CALL);
    code_node_id(in, &constraint->from);
    code_node_id(in, &constraint->to);
    code_step(in, &constraint->step);
    CODE(in.codec, constraint->bytes);
    code_node_id(in, &constraint->field);
    code_node_id(in, &constraint->owner);
    CODE_UP_TO(in.codec, constraint->when, IF_PROVIDED);
    CODE(in.codec, constraint->scale.parameter);
    CODE(in.codec, constraint->scale.bytes);
    code_name(in, &constraint->why);
    code_site(in, &constraint->site);
    code_interval(in, &constraint->range);
    CODE(in.codec, constraint->layout);
    CODE(in.codec, constraint->takes_member);
    CODE(in.codec, constraint->is_from_device);
}

static void code_reference(SummaryCodec in, Reference *reference)
{
    code_node_id(in, &reference->from);
    code_node_id(in, &reference->to);
}

static void code_use(SummaryCodec in, Use *use)
{
    code_node_id(in, &use->node);
    code_node_id(in, &use->owner);
    CODE_UP_TO(in.codec, use->kind, USE_MEMORY);
    CODE_UP_TO(in.codec, use->when, IF_RECONFIGURED);
    code_node_id(in, &use->other);
    CODE(in.codec, use->is_ordered);
    CODE(in.codec, use->ends_at_nul);
    CODE(in.codec, use->reaches_driver);
    code_interval(in, &use->bytes);
    code_name(in, &use->why);
    code_site(in, &use->site);
    code_slice(in, &use->runs, in.summary->runs.count);
}

static void code_term(SummaryCodec in, Term *term)
{
    code_tokens(in, &term->tokens);
    CODE_UP_TO(in.codec, term->kind, TERM_ELEMENT);
    CODE(in.codec, term->stride);
    CODE(in.codec, term->is_word);
}

static void code_leaf(SummaryCodec in, Leaf *leaf)
{
    CODE(in.codec, leaf->bit_offset);
    CODE_UP_TO(in.codec, leaf->bits, 64);
    CODE_UP_TO(in.codec, leaf->kind, CP_FLOAT);
}

static void code_members(SummaryCodec in, MemberArrays *members)
{
    CODE_UP_TO(in.codec, members->rank, MAX_MEMBER_RANK);
    for (uint32_t i = 0; i < members->rank; i++) {
        CODE(in.codec, members->counts[i]);
        CODE(in.codec, members->strides[i]);
    }
}

static void code_run(SummaryCodec in, Run *run)
{
    CODE_UP_TO(in.codec, run->kind, RUN_TEXT);
    if (!run->kind)
        return;
    code_name(in, &run->function);
    CODE_UP_TO(in.codec, run->loop, LOOP_STRRCHR);
    CODE_UP_TO(in.codec, run->fortification, FORTIFIED_BY_ARGUMENT);
    code_token(in, &run->callee);
    CODE_UP_TO(in.codec, run->operand, MAX_LOOP_OPERANDS - 1);
    code_node_id(in, &run->destination);
    CODE(in.codec, run->most_bytes);
    CODE(in.codec, run->item_bytes);
    CODE(in.codec, run->is_typed);
    CODE(in.codec, run->copies_whole_items);
    CODE(in.codec, run->may_be_null);
}

static void code_read(SummaryCodec in, Read *read)
{
    code_node_id(in, &read->node);
    code_site(in, &read->site);
    code_interval(in, &read->bytes);
    code_shift(in, &read->shift);
    CODE(in.codec, read->element);
    code_tokens(in, &read->tokens);
    code_token(in, &read->name_token);
    code_token(in, &read->top_level);
    code_slice(in, &read->terms, in.summary->terms.count);
    code_slice(in, &read->leaves, in.summary->leaves.count);
    code_members(in, &read->members);
    code_name(in, &read->type);
    code_name(in, &read->path);
    code_name(in, &read->layout_claim);
    CODE(in.codec, read->bit_offset);
    CODE(in.codec, read->struct_bytes);
    CODE(in.codec, read->needs_declared_type);
    CODE(in.codec, read->is_rewritable);
    CODE(in.codec, read->is_constant);
    CODE(in.codec, read->is_from_progmem);
    CODE(in.codec, read->mask);
    CODE(in.codec, read->has_literal_index);
    CODE(in.codec, read->literal_index);
    CODE(in.codec, read->is_cast);
    CODE(in.codec, read->element_bytes);
    CODE(in.codec, read->load_align);
    CODE(in.codec, read->avoids_float_unit);
    CODE(in.codec, read->is_write);
    CODE(in.codec, read->is_in_loop);
    CODE_UP_TO(in.codec, read->parity, PARITY_UNKNOWN);
    code_node_id(in, &read->owner);
    code_run(in, &read->run);
}

static void code_name_use(SummaryCodec in, NameUse *use)
{
    code_node_id(in, &use->node);
    CODE_UP_TO(in.codec, use->kind, NAME_MEASURED);
    code_site(in, &use->site);
    code_token(in, &use->token);
    code_token(in, &use->top_level);
    CODE(in.codec, use->in_static_initializer);
    code_tokens(in, &use->row);
    code_slice(in, &use->row_terms, in.summary->terms.count);
}

static void code_literal(SummaryCodec in, Literal *literal)
{
    code_name_use(in, &literal->use);
    code_tokens(in, &literal->tokens);
    code_node_id(in, &literal->owner);
    CODE(in.codec, literal->must_stay);
    code_name(in, &literal->text);
    CODE(in.codec, literal->section);
    CODE(in.codec, literal->is_format);
}

static void code_declaration(SummaryCodec in, Declaration *declaration)
{
    DeclarationSite *site = &declaration->site;
    code_node_id(in, &declaration->node);
    code_token(in, &declaration->top_level);
    code_token(in, &site->start);
    code_token(in, &site->name);
    code_token(in, &site->bound_end);
    code_token(in, &site->equals);
    code_token(in, &site->terminator);
    CODE(in.codec, site->is_first);
    CODE(in.codec, site->is_last);
    CODE(in.codec, site->has_rows);
    CODE(in.codec, site->holds_type);
    CODE(in.codec, site->says_extern);
    CODE(in.codec, site->is_automatic);
    CODE(in.codec, site->names_own_section);
    CODE_UP_TO(in.codec, site->storage_attribute_count, MAX_STORAGE_ATTRIBUTES);
    for (uint32_t i = 0; i < site->storage_attribute_count; i++)
        code_tokens(in, &site->storage_attributes[i]);
}

static void code_field(SummaryCodec in, FieldLayout *field)
{
    code_name(in, &field->path);
    CODE(in.codec, field->bit_offset);
    CODE(in.codec, field->bits);
    CODE(in.codec, field->is_bit_field);
}

static void code_annotations(SummaryCodec in, Annotations *annotations)
{
    uint64_t lossy;
    memcpy(&lossy, &annotations->lossy, sizeof lossy);
    CODE(in.codec, lossy);
    memcpy(&annotations->lossy, &lossy, sizeof lossy);
    CODE(in.codec, annotations->is_readonly);
    CODE(in.codec, annotations->keeps_rows);
}

static void code_address(SummaryCodec in, Address *address)
{
    CODE(in.codec, address->offset);
    CODE(in.codec, address->symbol);
    CODE(in.codec, address->addend);
    code_name(in, &address->text);
    CODE(in.codec, address->is_text);
}

static void code_array(SummaryCodec in, Array *array)
{
    code_node_id(in, &array->node);
    code_name(in, &array->name);
    code_site(in, &array->site);
    code_token(in, &array->equals);
    CODE(in.codec, array->bytes);
    CODE(in.codec, array->length);
    CODE(in.codec, array->element_bytes);
    CODE(in.codec, array->element);
    CODE(in.codec, array->rank);
    CODE(in.codec, array->row_length);
    CODE(in.codec, array->align);
    CODE_UP_TO(in.codec, array->kind, CP_FLOAT);
    code_slice(in, &array->fields, in.summary->fields.count);
    CODE(in.codec, array->is_scalar);
    CODE(in.codec, array->is_plain_integer);
    CODE(in.codec, array->is_const);
    CODE(in.codec, array->is_exported);
    CODE(in.codec, array->is_local);
    CODE(in.codec, array->is_automatic);
    CODE(in.codec, array->has_own_alignment);
    CODE(in.codec, array->has_aligned_elements);
    CODE(in.codec, array->name_is_shared);
    CODE_UP_TO(in.codec, array->space, SPACE_FLASH);
    code_annotations(in, &array->annotations);
    CODE(in.codec, array->branch);
    CODE(in.codec, array->text_hash);
    code_name(in, &array->guards);
    code_name(in, &array->type_guard);
    CODE(in.codec, array->is_in_object);
    CODE(in.codec, array->is_in_ram);
    CODE(in.codec, array->has_own_section);
    CODE(in.codec, array->section);
    CODE(in.codec, array->observed_align);
    CODE(in.codec, array->is_dropped);
    code_slice(in, &array->addresses, in.summary->addresses.count);
    CODE(in.codec, array->may_be_cleared);
    CODE_UP_TO(in.codec, array->data, in.summary->data.count);
    code_require(in.codec,
                 !array->is_in_object || array->bytes <= in.summary->data.count - array->data);

    code_require(in.codec, in.summary->target.model.int_bits >= 16);
}

static void code_claim(SummaryCodec in, Claim *claim)
{
    code_node_id(in, &claim->from);
    code_node_id(in, &claim->to);
    code_node_id(in, &claim->owner);
    code_site(in, &claim->site);
    code_tokens(in, &claim->tokens);
}

static void code_routine(SummaryCodec in, Routine *routine)
{
    code_name(in, &routine->name);
    code_site(in, &routine->site);
    CODE(in.codec, routine->body_line);
    CODE(in.codec, routine->is_exported);
    CODE(in.codec, routine->has_own_target);
    CODE(in.codec, routine->is_interrupt_handler);
}

static void code_region(SummaryCodec in, Region *region)
{
    CODE_UP_TO(in.codec, region->kind, REGION_BRANCH);
    CODE(in.codec, region->routine);
    code_require(in.codec, region->routine < in.summary->routines.count);
    CODE_UP_TO(in.codec, region->parent, (size_t)(region - in.summary->regions.items));
    code_tokens(in, &region->tokens);
    CODE(in.codec, region->line);
    CODE(in.codec, region->count);
    CODE(in.codec, region->instructions);
}

static void code_call(SummaryCodec in, CallSite *call)
{
    CODE(in.codec, call->region);
    code_require(in.codec, call->region < in.summary->regions.count);
    code_name(in, &call->callee);
}

#define CODE_ITEMS(in, vector, code_item)                                                          \
    do {                                                                                           \
        CODE_LENGTH((in).codec, vector);                                                           \
        EACH(item, vector)                                                                         \
            code_item(in, item);                                                                   \
    } while (0)

void code_summary(Codec *codec, Summary *summary)
{
    SummaryCodec in = {codec, summary};
    CODE_LENGTH(codec, summary->strings);
    code_bytes(codec, summary->strings.items, summary->strings.count);
    code_require(codec,
                 summary->strings.count && !summary->strings.items[0] && !LAST(summary->strings));
    CODE_LENGTH(codec, summary->data);
    code_bytes(codec, summary->data.items, summary->data.count);
    code_target(in, &summary->target);
    code_name(in, &summary->note);
    code_name(in, &summary->error);
    for (size_t i = 0; i < COUNT_OF(summary->warnings.counts); i++)
        CODE(codec, summary->warnings.counts[i]);
    CODE(codec, summary->token_count);
    CODE_ITEMS(in, summary->nodes, code_node);
    code_require(codec, summary->nodes.count >= FIRST_NODE);
    CODE_ITEMS(in, summary->constraints, code_constraint);
    CODE_ITEMS(in, summary->references, code_reference);
    CODE_ITEMS(in, summary->terms, code_term);
    CODE_ITEMS(in, summary->leaves, code_leaf);
    CODE_ITEMS(in, summary->reads, code_read);
    CODE_ITEMS(in, summary->runs, code_read);
    CODE_ITEMS(in, summary->uses, code_use);
    CODE_ITEMS(in, summary->name_uses, code_name_use);
    CODE_ITEMS(in, summary->literals, code_literal);
    CODE_ITEMS(in, summary->declarations, code_declaration);
    CODE_ITEMS(in, summary->fields, code_field);
    CODE_ITEMS(in, summary->addresses, code_address);
    CODE_ITEMS(in, summary->arrays, code_array);
    CODE_ITEMS(in, summary->claims, code_claim);
    CODE_ITEMS(in, summary->routines, code_routine);
    CODE_ITEMS(in, summary->regions, code_region);
    CODE_ITEMS(in, summary->calls, code_call);
    CODE_ITEMS(in, summary->unused_functions, code_tokens);
    CODE_ITEMS(in, summary->taken_names, code_name);
    CODE_ITEMS(in, summary->files, code_name);
}

void summary_store(const Summary *summary, Text *out)
{
    Text contents = {0};
    /* Writing stores each field back as it was. */
    code_summary(&(Codec){.out = &contents}, (Summary *)summary);
    seal(out, format, SUMMARY_VERSION, &contents);
    RELEASE(contents);
}

const char *summary_load(Summary *summary, const void *bytes, size_t size)
{
    Codec codec = unseal(format, SUMMARY_VERSION, bytes, size);
    *summary = (Summary){0};
    code_summary(&codec, summary);
    if (codec_succeeded(&codec))
        return NULL;
    summary_free(summary);
    summary_start(summary);
    return "its summary is damaged, or from another version of constpack";
}
