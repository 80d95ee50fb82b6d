import java.nio.file.Path;
import java.util.Properties;
import org.apache.solr.embedded.JettyConfig;
import org.apache.solr.embedded.JettySolrRunner;

/** One Solr node on loopback. Arguments: its home folder and its port. */
public class Node {
  public static void main(String[] arguments) throws Exception {
    JettyConfig config =
        JettyConfig.builder().setPort(Integer.parseInt(arguments[1])).setContext("/solr").build();
    String home = Path.of(arguments[0]).toAbsolutePath().toString();
    new JettySolrRunner(home, new Properties(), config).start();
    Thread.currentThread().join();
  }
}
