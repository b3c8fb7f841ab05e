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
    CODE_UP_TO(in.codec, key->role, ROLE_HOLDER);
    code_name(in, &key->name);
    code_name(in, &key->member);
    CODE(in.codec, key->position);
}

static void code_node(SummaryCodec in, Node *node)
{
    code_key(in, &node->key);
    code_name(in, &node->place);
    CODE(in.codec, node->flags);
    CODE(in.codec, node->element);
}

static void code_step(SummaryCodec in, PointerStep *step)
{
    CODE(in.codec, step->stride);
    step->offset = (int32_t)code_signed(in.codec, step->offset);
    code_node_id(in, &step->view);
    CODE(in.codec, step->bytes);
    CODE(in.codec, step->member_offset);
    step->enters = (int32_t)code_signed(in.codec, step->enters);
    code_require(in.codec, step->enters <= 0 && step->enters >= IN_MEMBER_BYTES);
}

static void code_dereference(SummaryCodec in, Dereference *dereference)
{
    code_node_id(in, &dereference->pointer);
    code_node_id(in, &dereference->owner);
    code_step(in, &dereference->step);
    code_site(in, &dereference->site);
    CODE(in.codec, dereference->is_copy);
}

static void code_origin(SummaryCodec in, Origin *origin)
{
    code_node_id(in, &origin->node);
    code_node_id(in, &origin->target);
    code_node_id(in, &origin->owner);
    code_node_id(in, &origin->holder);
    origin->offset = (int32_t)code_signed(in.codec, origin->offset);
    code_require(in.codec, origin->offset >= IN_MEMBER_BYTES);
}

static void code_member(SummaryCodec in, Member *member)
{
    code_node_id(in, &member->type);
    code_node_id(in, &member->node);
    CODE(in.codec, member->type_bytes);
    CODE(in.codec, member->offset);
    CODE(in.codec, member->element_bytes);
    CODE(in.codec, member->count);
    code_site(in, &member->site);
    code_name(in, &member->type_name);
    code_require(in.codec, member->type_bytes && member->element_bytes);
}

static void code_copy(SummaryCodec in, Copy *copy)
{
    code_node_id(in, &copy->node);
    code_node_id(in, &copy->owner);
    CODE(in.codec, copy->bytes);
    code_site(in, &copy->site);
}

static void code_signature(SummaryCodec in, Signature *signature)
{
    code_node_id(in, &signature->node);
    code_node_id(in, &signature->owner);
    CODE(in.codec, signature->is_call);
    CODE(in.codec, signature->shape);
    code_slice(in, &signature->operands, in.summary->operands.count);
    code_require(in.codec, signature->operands.count);
    CODE_UP_TO(in.codec, signature->allocation, ALLOCATES_FREES);
    code_site(in, &signature->site);
}

static void code_flow(SummaryCodec in, Flow *flow)
{
    code_node_id(in, &flow->from);
    code_node_id(in, &flow->to);
    code_interval(in, &flow->offset);
    code_site(in, &flow->site);
    code_node_id(in, &flow->owner);
    CODE(in.codec, flow->is_to_library);
    CODE(in.codec, flow->is_return);
    code_step(in, &flow->step);
    CODE(in.codec, flow->is_to_member);
    CODE(in.codec, flow->member_bytes);
    code_node_id(in, &flow->from_struct);
    code_node_id(in, &flow->to_struct);
}

static void code_mark(SummaryCodec in, Mark *mark)
{
    code_node_id(in, &mark->node);
    code_node_id(in, &mark->owner);
    CODE(in.codec, mark->flags);
    code_site(in, &mark->site);
}

static void code_reference(SummaryCodec in, Reference *reference)
{
    code_node_id(in, &reference->from);
    code_node_id(in, &reference->to);
}

static void code_exposure(SummaryCodec in, Exposure *exposure)
{
    code_node_id(in, &exposure->from);
    code_node_id(in, &exposure->to);
    code_node_id(in, &exposure->owner);
}

static void code_use(SummaryCodec in, Use *use)
{
    code_node_id(in, &use->node);
    code_node_id(in, &use->owner);
    CODE_UP_TO(in.codec, use->kind, USE_STRING);
    code_interval(in, &use->bytes);
    code_name(in, &use->why);
    code_site(in, &use->site);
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

static void code_read(SummaryCodec in, Read *read)
{
    code_node_id(in, &read->node);
    code_site(in, &read->site);
    code_interval(in, &read->bytes);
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
    CODE(in.codec, site->defines_type);
    CODE(in.codec, site->says_extern);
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
    code_node_id(in, &array->symbol);
    code_name(in, &array->name);
    code_site(in, &array->site);
    code_token(in, &array->equals);
    CODE(in.codec, array->bytes);
    CODE(in.codec, array->length);
    CODE(in.codec, array->element_bytes);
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
    CODE(in.codec, array->section);
    CODE(in.codec, array->observed_align);
    CODE(in.codec, array->is_dropped);
    code_slice(in, &array->addresses, in.summary->addresses.count);
    CODE(in.codec, array->shares_literals);
    CODE(in.codec, array->may_be_cleared);
    CODE_UP_TO(in.codec, array->data, in.summary->data.count);
    code_require(in.codec,
                 !array->is_in_object || array->bytes <= in.summary->data.count - array->data);

    code_require(in.codec, in.summary->target.model.int_bits >= 16);
}

static void code_typed_pointer(SummaryCodec in, TypedPointer *pointer)
{
    code_key(in, &pointer->key);
    code_node_id(in, &pointer->array);
    code_node_id(in, &pointer->symbol);
    code_node_id(in, &pointer->field);
    pointer->shift = (int32_t)code_signed(in.codec, pointer->shift);
    CODE(in.codec, pointer->is_defined);
    CODE(in.codec, pointer->hides_offers);
}

static void code_type_rule(SummaryCodec in, TypeRule *rule)
{
    CODE_UP_TO(in.codec, rule->kind, RULE_GIVE);
    CODE_UP_TO(in.codec, rule->a, in.summary->typed_pointers.count - 1);
    CODE_UP_TO(in.codec, rule->b, in.summary->typed_pointers.count - 1);
    CODE(in.codec, rule->label);
    rule->position = (int32_t)code_signed(in.codec, rule->position);
    code_tokens(in, &rule->tokens);
    code_node_id(in, &rule->owner);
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
    CODE(codec, summary->compares_text);
    CODE(codec, summary->compares_literals);
    CODE_ITEMS(in, summary->nodes, code_node);
    code_require(codec, summary->nodes.count >= FIRST_NODE);
    CODE_ITEMS(in, summary->flows, code_flow);
    CODE_ITEMS(in, summary->origins, code_origin);
    CODE_ITEMS(in, summary->dereferences, code_dereference);
    CODE_ITEMS(in, summary->members, code_member);
    CODE_ITEMS(in, summary->copies, code_copy);
    CODE_ITEMS(in, summary->operands, code_node_id);
    CODE_ITEMS(in, summary->signatures, code_signature);
    CODE_ITEMS(in, summary->marks, code_mark);
    CODE_ITEMS(in, summary->references, code_reference);
    CODE_ITEMS(in, summary->exposures, code_exposure);
    CODE_ITEMS(in, summary->uses, code_use);
    CODE_ITEMS(in, summary->terms, code_term);
    CODE_ITEMS(in, summary->leaves, code_leaf);
    CODE_ITEMS(in, summary->reads, code_read);
    CODE_ITEMS(in, summary->name_uses, code_name_use);
    CODE_ITEMS(in, summary->declarations, code_declaration);
    CODE_ITEMS(in, summary->fields, code_field);
    CODE_ITEMS(in, summary->addresses, code_address);
    CODE_ITEMS(in, summary->arrays, code_array);
    CODE_ITEMS(in, summary->typed_pointers, code_typed_pointer);
    code_require(codec, summary->typed_pointers.count >= FIRST_NODE);
    CODE_ITEMS(in, summary->type_rules, code_type_rule);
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
