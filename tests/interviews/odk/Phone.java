import java.io.*;
import java.lang.reflect.Proxy;
import java.nio.charset.StandardCharsets;
import java.nio.file.*;
import java.util.*;
import java.util.stream.Collectors;
import org.javarosa.core.model.*;
import org.javarosa.core.model.data.*;
import org.javarosa.core.model.instance.InstanceInitializationFactory;
import org.javarosa.core.reference.*;
import org.javarosa.form.api.*;
import org.javarosa.model.xform.XFormSerializingVisitor;
import org.javarosa.model.xform.XFormsModule;
import org.javarosa.xform.parse.XFormParser;

/**
 * Steps through a form screen by screen with JavaRosa, the engine inside ODK Collect.
 * Each line read is a command and its argument; each line written is the reply, tab-separated.
 */
public class Phone {
    static FormDef form;
    static FormEntryController entry;
    static Path folder;

    public static void main(String[] args) throws Exception {
        PrintStream out = new PrintStream(System.out, true, StandardCharsets.UTF_8);
        System.setOut(System.err);
        new XFormsModule().registerModule();
        ReferenceManager.instance().addReferenceFactory(new PrefixedRootFactory(new String[] {"file-csv"}) {
            protected Reference factory(String name, String uri) {
                Class<?>[] kinds = {Reference.class};
                return (Reference) Proxy.newProxyInstance(
                    Phone.class.getClassLoader(), kinds, (self, method, given) -> folder + "/" + name);
            }
        });
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line; (line = in.readLine()) != null; ) {
            String[] parts = line.split("\t", 2);
            try {
                out.println(obey(parts[0], parts[1]).replace("\n", " "));
            } catch (Exception error) {
                out.println(("FAILED " + error).replace("\n", " "));
            }
        }
    }

    static String obey(String command, String argument) throws Exception {
        switch (command) {
            case "open":
                folder = Path.of(argument);
                return load(null);
            case "reopen":
                return load(new StringReader(xml()));
            case "language":
                entry.setLanguage(argument);
                return "";
            case "next":
                return next();
            case "add":
                entry.newRepeat();
                return next();
            case "back":
                do {
                    entry.stepToPreviousEvent();
                } while (!screen().startsWith(argument + "\t"));
                return screen();
            case "answer":
                return String.valueOf(entry.answerQuestion(answer(argument), true));
            case "hint":
                return String.valueOf(entry.getModel().getQuestionPrompt().getHelpText());
            case "remove":
                entry.deleteRepeat();
                return "";
            case "finish":
                ValidateOutcome problem = form.validate();
                if (problem != null) return "FAILED at " + problem.failedPrompt.getReference();
                entry.finalizeFormEntry();
                return xml();
            default:
                throw new IllegalArgumentException(command);
        }
    }

    static String load(Reader draft) throws Exception {
        form = new XFormParser(Files.newBufferedReader(folder.resolve("form.xml")), draft).parse();
        entry = new FormEntryController(new FormEntryModel(form));
        form.initialize(draft == null, new InstanceInitializationFactory());
        return next();
    }

    static String xml() throws IOException {
        byte[] bytes = new XFormSerializingVisitor().serializeInstance(form.getMainInstance());
        return new String(bytes, StandardCharsets.UTF_8);
    }

    static String next() {
        do {
            entry.stepToNextEvent();
        } while (screen().isEmpty());
        return screen();
    }

    /** The question's name, its text, whether it is read-only, and each choice as value=label. */
    static String screen() {
        int event = entry.getModel().getEvent();
        if (event == FormEntryController.EVENT_END_OF_FORM) return "end";
        if (event == FormEntryController.EVENT_PROMPT_NEW_REPEAT) return "another";
        if (event != FormEntryController.EVENT_QUESTION) return "";
        FormEntryPrompt prompt = entry.getModel().getQuestionPrompt();
        List<String> parts = new ArrayList<>(List.of(
            prompt.getIndex().getReference().getNameLast(), prompt.getLongText(), "" + prompt.isReadOnly()));
        if (prompt.getControlType() == Constants.CONTROL_SELECT_ONE) {
            for (SelectChoice choice : prompt.getSelectChoices()) {
                parts.add(choice.getValue() + "=" + prompt.getSelectChoiceText(choice));
            }
        }
        return parts.stream().collect(Collectors.joining("\t"));
    }

    static IAnswerData answer(String text) {
        FormEntryPrompt prompt = entry.getModel().getQuestionPrompt();
        if (text.isEmpty()) return null;
        if (prompt.getControlType() == Constants.CONTROL_SELECT_ONE) {
            return new SelectOneData(prompt.getSelectChoices().stream()
                .filter(choice -> choice.getValue().equals(text)).findFirst().orElseThrow().selection());
        }
        return AnswerDataFactory.templateByDataType(prompt.getDataType()).cast(new UncastData(text));
    }
}
